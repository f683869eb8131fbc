"""A lit format that runs a test again under `audit` if it links a kernel."""

import re
from pathlib import Path

import lit.formats
import lit.Test
import lit.TestRunner

AUDIT = "-fplugin-arg-arrextract-audit -fplugin-arg-arrextract-reprove"
# %compare makes its own audited build, so its lines need no second run.
# lit starts each line with "%dbg(...)".
COMPARISON = r"(?<=\)).*%compare(-all)? .*"


def links_kernel(source):
    script = re.sub(r"\\\n.*RUN:", "", source)
    return any("%arx" in line and "%link" in line
               for line in re.findall(r"RUN:.*", script))


class AuditedTest(lit.formats.ShTest):
    """In the second run, the feature "audit" is available to %if."""

    def execute(self, test, lit_config):
        result = super().execute(test, lit_config)
        source = Path(test.getSourcePath()).read_text(errors="replace")
        if result.code != lit.Test.PASS or not links_kernel(source):
            return result
        # A worker has its own copy of the configuration for each test.
        test.config.available_features.add("audit")
        result = lit.TestRunner.executeShTest(
            test, lit_config, self.execute_external,
            [(COMPARISON, " true"), (r"%arx(?!-)", f"%arx {AUDIT}")])
        if result.code != lit.Test.PASS:
            result.output = f"Under audit:\n{result.output}"
        return result
