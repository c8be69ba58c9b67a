/* SPDX-License-Identifier: MIT */
/* Chooses the track of a container as a player would. */
#ifndef USERSPACE_CLI_INPUT_TRACKS_H
#define USERSPACE_CLI_INPUT_TRACKS_H

#include "userspace/cli/input/demuxer.h"

/*
 * Sets the input's track and codec, and leaves the packets that it read of that track in the
 * input's queue. @wanted is as for input_open(). Returns 0 or -1.
 */
int choose_track(struct demuxer *d, int wanted);

/* Whether it is video of more than one picture, and there for its own sake. */
bool is_film(const struct track *track);

#endif
