// The parts of LLVM's libraries that every stage uses, under their own names.

#ifndef ARX_SUPPORT_LLVM_H
#define ARX_SUPPORT_LLVM_H

#include "llvm/ADT/ArrayRef.h"
#include "llvm/ADT/DenseMap.h"
#include "llvm/ADT/DenseSet.h"
#include "llvm/ADT/MapVector.h"
#include "llvm/ADT/STLExtras.h"
#include "llvm/ADT/STLFunctionalExtras.h"
#include "llvm/ADT/Sequence.h"
#include "llvm/ADT/SetVector.h"
#include "llvm/ADT/SmallPtrSet.h"
#include "llvm/ADT/SmallVector.h"
#include "llvm/ADT/SmallVectorExtras.h"
#include "llvm/ADT/StringExtras.h"
#include "llvm/ADT/StringMap.h"
#include "llvm/ADT/StringRef.h"
#include "llvm/ADT/StringSet.h"
#include "llvm/ADT/Twine.h"
#include "llvm/ADT/bit.h"
#include "llvm/Support/Error.h"
#include "llvm/Support/MathExtras.h"
#include "llvm/Support/SaveAndRestore.h"
#include "llvm/Support/raw_ostream.h"

namespace arx {

// Containers.
using llvm::ArrayRef;
using llvm::DenseMap;
using llvm::DenseSet;
using llvm::MapVector;
using llvm::MutableArrayRef;
using llvm::SetVector;
using llvm::SmallDenseMap;
using llvm::SmallDenseSet;
using llvm::SmallMapVector;
using llvm::SmallPtrSet;
using llvm::SmallPtrSetImpl;
using llvm::SmallSetVector;
using llvm::SmallVector;
using llvm::SmallVectorImpl;
using llvm::StringMap;
using llvm::StringSet;

// Text.
using llvm::interleaveComma;
using llvm::itostr;
using llvm::join;
using llvm::raw_ostream;
using llvm::raw_string_ostream;
using llvm::StringRef;
using llvm::Twine;
using llvm::utostr;

// Algorithms on ranges.
using llvm::all_equal;
using llvm::all_of;
using llvm::any_of;
using llvm::append_range;
using llvm::concat;
using llvm::copy_if;
using llvm::count_if;
using llvm::drop_begin;
using llvm::drop_end;
using llvm::enumerate;
using llvm::equal;
using llvm::erase_if;
using llvm::filter_to_vector;
using llvm::find;
using llvm::find_if;
using llvm::for_each;
using llvm::from_range;
using llvm::is_contained;
using llvm::make_filter_range;
using llvm::make_first_range;
using llvm::make_range;
using llvm::make_second_range;
using llvm::map_range;
using llvm::map_to_vector;
using llvm::max_element;
using llvm::min_element;
using llvm::none_of;
using llvm::reverse;
using llvm::seq;
using llvm::to_vector;
using llvm::zip;
using llvm::zip_equal;

// Arithmetic.
using llvm::AddOverflow;
using llvm::divideCeil;
using llvm::isPowerOf2_32;
using llvm::isPowerOf2_64;
using llvm::Log2_32;
using llvm::Log2_64;
using llvm::MulOverflow;
using llvm::SubOverflow;

// Errors, and the rest.
using llvm::bit_cast;
using llvm::createStringError;
using llvm::Error;
using llvm::Expected;
using llvm::function_ref;
using llvm::SaveAndRestore;
using llvm::to_underlying;

} // namespace arx

#endif
