// SPDX-License-Identifier: MIT
#include "userspace/cli/names.h"
#include "userspace/lib/base/util.h"

/* In each table of H.273. */
#define UNSPECIFIED 2

const char *const chroma_names[] = {
	[SLVPU_CHROMA_400] = "4:0:0",
	[SLVPU_CHROMA_420] = "4:2:0",
	[SLVPU_CHROMA_422] = "4:2:2",
	[SLVPU_CHROMA_444] = "4:4:4",
};

const char *const simd_names[] = {
	[SLVPU_SIMD_AUTO] = "auto",
	[SLVPU_SIMD_NONE] = "none",
	[SLVPU_SIMD_AVX2] = "avx2",
	[SLVPU_SIMD_AVX512] = "avx512",
};

static const char *look_up(const char *const *names, size_t count, unsigned int code)
{
	if (code == UNSPECIFIED)
		return "unspecified";
	return code < count && names[code] ? names[code] : "reserved";
}

const char *primaries_name(unsigned int code)
{
	static const char *const names[] = {
		[1] = "BT.709",	    [4] = "BT.470 M",	 [5] = "BT.601 625", [6] = "BT.601 525",
		[7] = "SMPTE 240M", [8] = "film",	 [9] = "BT.2020",    [10] = "XYZ",
		[11] = "DCI-P3",    [12] = "Display P3", [22] = "EBU 3213",
	};

	return look_up(names, ARRAY_SIZE(names), code);
}

const char *transfer_name(unsigned int code)
{
	static const char *const names[] = {
		[1] = "BT.709",		 [4] = "gamma 2.2",
		[5] = "gamma 2.8",	 [6] = "BT.601",
		[7] = "SMPTE 240M",	 [8] = "linear",
		[9] = "log 100",	 [10] = "log 316",
		[11] = "xvYCC",		 [12] = "BT.1361",
		[13] = "sRGB",		 [14] = "BT.2020 10-bit",
		[15] = "BT.2020 12-bit", [16] = "PQ",
		[17] = "SMPTE 428",	 [18] = "HLG",
	};

	return look_up(names, ARRAY_SIZE(names), code);
}

const char *matrix_name(unsigned int code)
{
	static const char *const names[] = {
		[0] = "GBR",
		[1] = "BT.709",
		[4] = "FCC",
		[5] = "BT.601 625",
		[6] = "BT.601 525",
		[7] = "SMPTE 240M",
		[8] = "YCgCo",
		[9] = "BT.2020",
		[10] = "BT.2020 constant luminance",
		[11] = "SMPTE 2085",
		[12] = "from the primaries",
		[13] = "from the primaries, constant luminance",
		[14] = "ICtCp",
	};

	return look_up(names, ARRAY_SIZE(names), code);
}
