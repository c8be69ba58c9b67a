// SPDX-License-Identifier: MIT
#include <cairo.h>
#include <dlfcn.h>
#include <stdlib.h>

#include "userspace/cli/output/canvas.h"

#define LINE_WIDTH 1.5

struct canvas {
	cairo_surface_t *surface;
	cairo_t *pen;
	uint8_t *pixels;
	int stride;
};

static struct {
	typeof(cairo_create) *create;
	typeof(cairo_destroy) *destroy;
	typeof(cairo_fill) *fill;
	typeof(cairo_image_surface_create_for_data) *image_surface_create_for_data;
	typeof(cairo_move_to) *move_to;
	typeof(cairo_rectangle) *rectangle;
	typeof(cairo_rel_line_to) *rel_line_to;
	typeof(cairo_set_font_size) *set_font_size;
	typeof(cairo_set_line_width) *set_line_width;
	typeof(cairo_set_source_rgba) *set_source_rgba;
	typeof(cairo_show_text) *show_text;
	typeof(cairo_status) *status;
	typeof(cairo_status_to_string) *status_to_string;
	typeof(cairo_stroke) *stroke;
	typeof(cairo_surface_destroy) *surface_destroy;
	typeof(cairo_surface_write_to_png_stream) *surface_write_to_png_stream;
} cairo;

#define LOAD(name) (cairo.name = dlsym(library, "cairo_" #name))

static bool load_cairo(void)
{
	void *library = dlopen("libcairo.so.2", RTLD_LAZY);

	return library && LOAD(create) && LOAD(destroy) && LOAD(fill) &&
	       LOAD(image_surface_create_for_data) && LOAD(move_to) && LOAD(rectangle) &&
	       LOAD(rel_line_to) && LOAD(set_font_size) && LOAD(set_line_width) &&
	       LOAD(set_source_rgba) && LOAD(show_text) && LOAD(status) && LOAD(status_to_string) &&
	       LOAD(stroke) && LOAD(surface_destroy) && LOAD(surface_write_to_png_stream);
}

struct canvas *canvas_create(const char *name, int width, int height)
{
	struct canvas *c;

	if (!load_cairo()) {
		fail(name, "drawing needs Cairo: %s", dlerror());
		return NULL;
	}
	c = calloc(1, sizeof(*c) + sizeof(uint32_t) * width * height);
	if (!c) {
		fail(name, "out of memory");
		return NULL;
	}
	c->pixels = (uint8_t *)(c + 1);
	c->stride = width * sizeof(uint32_t);
	c->surface = cairo.image_surface_create_for_data(c->pixels, CAIRO_FORMAT_RGB24, width,
							 height, c->stride);
	c->pen = cairo.create(c->surface);
	cairo.set_line_width(c->pen, LINE_WIDTH);
	return c;
}

static cairo_status_t write_png(void *output, const unsigned char *data, unsigned int size)
{
	return output_write(output, data, size) ? CAIRO_STATUS_WRITE_ERROR : CAIRO_STATUS_SUCCESS;
}

/* Cairo keeps its first error and ignores the calls after it, so this is the one place to look. */
int canvas_finish(struct canvas *c, struct output *output)
{
	cairo_status_t status = cairo.status(c->pen);

	if (!status)
		status = cairo.surface_write_to_png_stream(c->surface, write_png, output);
	if (status && status != CAIRO_STATUS_WRITE_ERROR)
		fail(output->name, "cannot draw: %s", cairo.status_to_string(status));
	cairo.destroy(c->pen);
	cairo.surface_destroy(c->surface);
	free(c);
	return status ? -1 : 0;
}

uint32_t *canvas_row(struct canvas *c, int y)
{
	return (uint32_t *)(c->pixels + (size_t)y * c->stride);
}

static void set_colour(struct canvas *c, uint32_t colour)
{
	cairo.set_source_rgba(c->pen, (colour >> 16 & 0xff) / 255.0, (colour >> 8 & 0xff) / 255.0,
			      (colour & 0xff) / 255.0, (colour >> 24) / 255.0);
}

void canvas_fill(struct canvas *c, uint32_t colour, int x, int y, int width, int height)
{
	set_colour(c, colour);
	cairo.rectangle(c->pen, x, y, width, height);
	cairo.fill(c->pen);
}

void canvas_line(struct canvas *c, uint32_t colour, double x, double y, double dx, double dy)
{
	set_colour(c, colour);
	cairo.move_to(c->pen, x, y);
	cairo.rel_line_to(c->pen, dx, dy);
	cairo.stroke(c->pen);
}

void canvas_text(struct canvas *c, uint32_t colour, int x, int y, int size, const char *text)
{
	set_colour(c, colour);
	cairo.set_font_size(c->pen, size);
	cairo.move_to(c->pen, x, y);
	cairo.show_text(c->pen, text);
}
