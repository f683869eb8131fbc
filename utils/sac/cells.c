// Input and output for the SaC program that compare_sac.py writes, which has no
// standard library. The input is a sequence of 8-byte cells.

#include <stdio.h>
#include <stdlib.h>

union cell {
  long integer;
  double real;
};

static union cell *cells;

__attribute__((constructor)) static void read_cells(void) {
  size_t count = 0;
  if (fread(&count, sizeof count, 1, stdin) != 1)
    abort();
  cells = calloc(count, sizeof *cells);
  if (cells == NULL || fread(cells, sizeof *cells, count, stdin) != count)
    abort();
}

long cell_long(int at) { return cells[at].integer; }
double cell_double(int at) { return cells[at].real; }

// Each of these returns 0, which the next takes so that they run in order.

int show_long(int before, int count, const long *values) {
  for (int k = 0; k < count; ++k)
    printf(" %ld", values[k]);
  return before;
}

int show_double(int before, int count, const double *values) {
  for (int k = 0; k < count; ++k)
    printf(" %.17e", values[k]);
  return before;
}

int end_line(int before) {
  printf("\n");
  return before;
}
