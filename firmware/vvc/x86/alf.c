// SPDX-License-Identifier: MIT
#include "firmware/vvc/dsp.h"
#include "firmware/x86/vec.h"

DEFINE_INIT(vvc_alf, vvc_dsp)
{
}
