/* SPDX-License-Identifier: MIT */
/* The viewer's commands: keys from a terminal or a pipe, and the signals that end a program. */
#ifndef USERSPACE_PLAY_KEYS_H
#define USERSPACE_PLAY_KEYS_H

#include <stdbool.h>
#include <termios.h>

enum key {
	KEY_NONE,
	KEY_PAUSE,
	KEY_STEP,
	KEY_BACK,
	KEY_FORWARD,
	KEY_QUIT,
};

/**
 * struct keys - where commands come from
 * @fd: polls readable for keys_read(); -1 after its end
 * @signal_fd: polls readable once a signal has asked us to quit
 * @is_terminal: @fd is one, and had the settings in @before
 * @before: see @is_terminal
 * @escape: how many bytes of an arrow key's sequence have come
 */
struct keys {
	int fd;
	int signal_fd;
	bool is_terminal;
	struct termios before;
	int escape;
};

/* It blocks those signals, so call it before any thread is started. */
void keys_open(struct keys *keys, bool stdin_is_free);
void keys_close(struct keys *keys);

/* Reads one byte. */
enum key keys_read(struct keys *keys);

#endif
