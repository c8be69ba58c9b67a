// SPDX-License-Identifier: MIT
#include <fcntl.h>
#include <signal.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "userspace/play/keys.h"

#define ESCAPE '\033'

static void take_terminal(struct keys *keys)
{
	struct termios raw;

	/* A job in the background would be stopped for touching its terminal. */
	if (isatty(keys->fd) && tcgetpgrp(keys->fd) != getpgrp()) {
		close(keys->fd);
		keys->fd = -1;
	}
	keys->is_terminal = !tcgetattr(keys->fd, &keys->before);
	if (!keys->is_terminal)
		return;
	raw = keys->before;
	raw.c_lflag &= ~(ICANON | ECHO);
	raw.c_cc[VMIN] = 1;
	raw.c_cc[VTIME] = 0;
	/* Stopped, we would keep the display from the shell. */
	raw.c_cc[VSUSP] = _POSIX_VDISABLE;
	tcsetattr(keys->fd, TCSANOW, &raw);
}

void keys_open(struct keys *keys, bool stdin_is_free)
{
	sigset_t ending;

	sigemptyset(&ending);
	sigaddset(&ending, SIGHUP);
	sigaddset(&ending, SIGINT);
	sigaddset(&ending, SIGQUIT);
	sigaddset(&ending, SIGTERM);
	*keys = (struct keys){
		.fd = stdin_is_free ? dup(STDIN_FILENO) : open("/dev/tty", O_RDONLY | O_CLOEXEC),
		.signal_fd = signalfd(-1, &ending, SFD_CLOEXEC),
	};
	if (keys->signal_fd >= 0)
		sigprocmask(SIG_BLOCK, &ending, NULL);
	take_terminal(keys);
}

static void release_terminal(struct keys *keys)
{
	if (keys->is_terminal)
		tcsetattr(keys->fd, TCSANOW, &keys->before);
	if (keys->fd >= 0)
		close(keys->fd);
	keys->is_terminal = false;
	keys->fd = -1;
}

void keys_close(struct keys *keys)
{
	release_terminal(keys);
	if (keys->signal_fd >= 0)
		close(keys->signal_fd);
}

static enum key plain_key(char byte)
{
	switch (byte) {
	case ' ':
		return KEY_PAUSE;
	case '.':
		return KEY_STEP;
	case 'q':
		return KEY_QUIT;
	default:
		return KEY_NONE;
	}
}

/* An arrow key sends ESCAPE, then '[' or 'O', then a letter. */
enum key keys_read(struct keys *keys)
{
	int escape = keys->escape;
	char byte;

	if (read(keys->fd, &byte, 1) != 1) {
		release_terminal(keys);
		return KEY_NONE;
	}
	if (escape == 1 && (byte == '[' || byte == 'O'))
		keys->escape = 2;
	else
		keys->escape = byte == ESCAPE;
	if (escape < 2)
		return plain_key(byte);
	if (byte == 'C')
		return KEY_FORWARD;
	return byte == 'D' ? KEY_BACK : KEY_NONE;
}
