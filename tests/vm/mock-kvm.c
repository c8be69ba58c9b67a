// SPDX-License-Identifier: MIT
/* Preloaded, this makes /dev/kvm seem to be there, unless MOCK_KVM is "absent". */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

int access(const char *path, int mode)
{
	if (strcmp(path, "/dev/kvm") != 0)
		return faccessat(AT_FDCWD, path, mode, 0);
	errno = ENOENT;
	return strcmp(getenv("MOCK_KVM") ?: "", "absent") ? 0 : -1;
}
