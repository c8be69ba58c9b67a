/* SPDX-License-Identifier: MIT */
/* An image to draw on and save as PNG. Cairo is loaded on demand, as libavformat is. */
#ifndef USERSPACE_CLI_OUTPUT_CANVAS_H
#define USERSPACE_CLI_OUTPUT_CANVAS_H

#include "userspace/cli/output/output.h"

struct canvas;

/* Colours are 0xAARRGGBB. */
#define OPAQUE(rgb) (0xff000000U | (rgb))

/* Returns NULL after reporting why not. */
struct canvas *canvas_create(const char *name, int width, int height);

/* Writes the PNG file and frees the canvas. Returns 0 or -1. */
int canvas_finish(struct canvas *canvas, struct output *output);

/* A line of pixels, to be set before anything is drawn. */
uint32_t *canvas_row(struct canvas *canvas, int y);

void canvas_fill(struct canvas *canvas, uint32_t colour, int x, int y, int width, int height);
void canvas_line(struct canvas *canvas, uint32_t colour, double x, double y, double dx, double dy);

/* @y is the baseline. */
void canvas_text(struct canvas *canvas, uint32_t colour, int x, int y, int size, const char *text);

#endif
