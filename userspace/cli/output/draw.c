// SPDX-License-Identifier: MIT
#include <inttypes.h>

#include "userspace/cli/codecs.h"
#include "userspace/cli/output/canvas.h"
#include "userspace/cli/output/draw.h"

/* A small picture is magnified to about this size, so that its smallest blocks can be seen. */
#define GOOD_SIZE 1280
#define MAX_SCALE 8

#define TINT(rgb) (0x68000000U | (rgb))
#define STRONG_TINT(rgb) (0xa0000000U | (rgb))
#define SHADE 0xc0000000U
#define FAINT_GRID 0x60000000U

/* Okabe and Ito's palette, which colour-blind readers can tell apart. */
#define ORANGE 0xe69f00
#define SKY 0x56b4e9
#define GREEN 0x009e73
#define YELLOW 0xf0e442
#define BLUE 0x0072b2
#define RED 0xd55e00
#define PINK 0xcc79a7
#define WHITE 0xffffff

enum {
	LEFT,
	TOP
};

const char *const drawing_names[DRAWINGS] = {
	[DRAW_PARTITIONS] = "partitions", [DRAW_INTRA] = "intra",
	[DRAW_MOTION] = "motion",	  [DRAW_QP] = "qp",
	[DRAW_DEBLOCK] = "deblock",
};

/**
 * struct painter - a drawing in progress
 * @canvas: the picture, and the legend to its right
 * @codec: the stream's
 * @frame: what is drawn
 * @coding: its record
 * @side: pixels in a block's side
 * @text_size: the legend's
 * @legend_x: where the legend's entries start
 * @legend_y: the baseline of its last line
 * @min_qp: the lowest in the picture
 * @max_qp: the highest
 */
struct painter {
	struct canvas *canvas;
	const struct known_codec *codec;
	const struct slvpu_frame *frame;
	const struct slvpu_coding *coding;
	int side;
	int text_size;
	int legend_x;
	int legend_y;
	int min_qp;
	int max_qp;
};

/* @x and @y are in blocks. */
typedef void (*block_painter)(struct painter *p, const struct slvpu_block *block, int x, int y);

static void paint_blocks(struct painter *p, block_painter paint)
{
	const struct slvpu_block *block = p->coding->blocks;

	for (uint32_t y = 0; y < p->coding->blocks_high; y++)
		for (uint32_t x = 0; x < p->coding->blocks_wide; x++)
			paint(p, block++, x, y);
}

static void tint(struct painter *p, uint32_t colour, int x, int y)
{
	canvas_fill(p->canvas, colour, x * p->side, y * p->side, p->side, p->side);
}

static void stroke_edge(struct painter *p, uint32_t colour, int x, int y, int edge, int width)
{
	canvas_fill(p->canvas, colour, x * p->side, y * p->side, edge == LEFT ? width : p->side,
		    edge == TOP ? width : p->side);
}

static void legend_line(struct painter *p, int indent, const char *text)
{
	p->legend_y += p->text_size * 8 / 5;
	canvas_text(p->canvas, OPAQUE(WHITE), p->legend_x + indent, p->legend_y, p->text_size,
		    text);
}

static void legend_area(struct painter *p, uint32_t rgb, const char *text)
{
	int size = p->text_size;

	legend_line(p, 2 * size, text);
	canvas_fill(p->canvas, OPAQUE(rgb), p->legend_x, p->legend_y - size * 7 / 8, size * 3 / 2,
		    size);
}

static void legend_stroke(struct painter *p, uint32_t rgb, const char *text)
{
	int size = p->text_size;

	legend_line(p, 2 * size, text);
	canvas_fill(p->canvas, OPAQUE(rgb), p->legend_x, p->legend_y - size / 2, size * 3 / 2,
		    size / 6);
}

/* What a kind of block has to show. */
enum trait {
	HAS_NOTHING,
	HAS_INTRA_MODE,
	HAS_INTRA_TOOL, /* in place of a mode */
	HAS_MOTION,
};

static const struct {
	const char *name;
	uint32_t rgb;
	enum trait trait;
} kinds[] = {
	[SLVPU_BLOCK_CONCEALED] = { "concealed", WHITE, HAS_NOTHING },
	[SLVPU_BLOCK_INTRA] = { "intra", RED, HAS_INTRA_MODE },
	[SLVPU_BLOCK_PCM] = { "PCM", PINK, HAS_INTRA_TOOL },
	[SLVPU_BLOCK_INTER] = { "inter, own vector", YELLOW, HAS_MOTION },
	[SLVPU_BLOCK_MERGE] = { "merged", GREEN, HAS_MOTION },
	[SLVPU_BLOCK_SKIP] = { "skipped", BLUE, HAS_MOTION },
	[SLVPU_BLOCK_MATRIX] = { "intra, by matrix", ORANGE, HAS_INTRA_TOOL },
	[SLVPU_BLOCK_COPY] = { "intra block copy", SKY, HAS_INTRA_TOOL },
	[SLVPU_BLOCK_PALETTE] = { "palette", PINK, HAS_INTRA_TOOL },
};

static bool has(const struct slvpu_block *block, enum trait trait)
{
	return kinds[block->kind].trait == trait;
}

static bool codec_has_kind(const struct painter *p, int kind)
{
	return p->codec->block_kinds >> kind & 1;
}

static bool starts_prediction(const struct slvpu_block *block, int edge)
{
	return block->boundary[edge] & (SLVPU_BOUNDARY_CODING | SLVPU_BOUNDARY_PREDICTION);
}

/* The size in pixels of the prediction block whose top left corner this is, or false. */
static bool measure_prediction(const struct painter *p, const struct slvpu_block *block, int x,
			       int y, double *width, double *height)
{
	size_t stride = p->coding->blocks_wide;
	uint32_t wide = 1, high = 1;

	if ((x && !starts_prediction(block, LEFT)) || (y && !starts_prediction(block, TOP)))
		return false;
	while (x + wide < stride && !starts_prediction(block + wide, LEFT))
		wide++;
	while (y + high < p->coding->blocks_high && !starts_prediction(block + high * stride, TOP))
		high++;
	*width = (double)wide * p->side;
	*height = (double)high * p->side;
	return true;
}

static void paint_grid(struct painter *p, const struct slvpu_block *block, int x, int y)
{
	for (int edge = LEFT; edge <= TOP; edge++)
		if (starts_prediction(block, edge))
			stroke_edge(p, FAINT_GRID, x, y, edge, 1);
}

static void paint_partition(struct painter *p, const struct slvpu_block *block, int x, int y)
{
	tint(p, TINT(kinds[block->kind].rgb), x, y);
	for (int edge = LEFT; edge <= TOP; edge++) {
		if (block->boundary[edge] & SLVPU_BOUNDARY_CODING)
			stroke_edge(p, OPAQUE(WHITE), x, y, edge, 1);
		else if (block->boundary[edge] & SLVPU_BOUNDARY_PREDICTION)
			stroke_edge(p, OPAQUE(SKY), x, y, edge, 1);
		else if (block->boundary[edge] & SLVPU_BOUNDARY_TRANSFORM)
			stroke_edge(p, OPAQUE(0), x, y, edge, 1);
	}
}

static void draw_partitions(struct painter *p)
{
	paint_blocks(p, paint_partition);
}

static void explain_partitions(struct painter *p)
{
	legend_stroke(p, WHITE, "coding block");
	legend_stroke(p, SKY, "prediction block");
	legend_stroke(p, 0, "transform block");
	for (int i = ARRAY_SIZE(kinds) - 1; i >= 0; i--)
		if (codec_has_kind(p, i))
			legend_area(p, kinds[i].rgb, kinds[i].name);
}

enum {
	PLANAR,
	DC,
	FIRST_ANGULAR
};

/* The direction that an angular mode predicts along, with its longer part 32 long. */
static void intra_direction(const struct painter *p, int mode, int *dx, int *dy)
{
	int diagonal = p->coding->angular_modes / 4, from_first = mode - FIRST_ANGULAR;
	const uint8_t *angles = p->codec->intra_angles;
	bool vertical = from_first >= 2 * diagonal;
	int step = vertical ? from_first - 3 * diagonal : diagonal - from_first;
	int angle = step < 0 ? -angles[-step] : angles[MIN(step, diagonal)];

	*dx = vertical ? angle : -32;
	*dy = vertical ? -32 : angle;
}

static void paint_intra_kind(struct painter *p, const struct slvpu_block *block, int x, int y)
{
	if (has(block, HAS_INTRA_TOOL))
		tint(p, TINT(kinds[block->kind].rgb), x, y);
	else if (!has(block, HAS_INTRA_MODE))
		tint(p, SHADE, x, y);
	else if (block->intra_mode < FIRST_ANGULAR)
		tint(p, TINT(block->intra_mode == PLANAR ? BLUE : GREEN), x, y);
	paint_grid(p, block, x, y);
}

static void paint_intra_angle(struct painter *p, const struct slvpu_block *block, int x, int y)
{
	double width, height, length;
	int dx, dy;

	if (!has(block, HAS_INTRA_MODE) || block->intra_mode < FIRST_ANGULAR ||
	    !measure_prediction(p, block, x, y, &width, &height))
		return;
	intra_direction(p, block->intra_mode, &dx, &dy);
	length = 0.8 * MIN(width, height) / 32;
	canvas_line(p->canvas, OPAQUE(YELLOW), x * p->side + (width - dx * length) / 2,
		    y * p->side + (height - dy * length) / 2, dx * length, dy * length);
}

static void draw_intra(struct painter *p)
{
	paint_blocks(p, paint_intra_kind);
	paint_blocks(p, paint_intra_angle);
}

static void explain_intra(struct painter *p)
{
	legend_stroke(p, YELLOW, "angular: its direction");
	legend_area(p, BLUE, "planar");
	legend_area(p, GREEN, "DC");
	for (int i = 0; i < ARRAY_SIZE(kinds); i++)
		if (kinds[i].trait == HAS_INTRA_TOOL && codec_has_kind(p, i))
			legend_area(p, kinds[i].rgb, kinds[i].name);
	legend_area(p, 0, "not intra");
}

static void paint_stillness(struct painter *p, const struct slvpu_block *block, int x, int y)
{
	if (!has(block, HAS_MOTION))
		tint(p, TINT(PINK), x, y);
	paint_grid(p, block, x, y);
}

static void paint_vectors(struct painter *p, const struct slvpu_block *block, int x, int y)
{
	double scale = p->side / (4.0 * SLVPU_BLOCK_SIZE);
	double width, height, centre_x, centre_y;

	if (!has(block, HAS_MOTION) || !measure_prediction(p, block, x, y, &width, &height))
		return;
	centre_x = x * p->side + width / 2;
	centre_y = y * p->side + height / 2;
	for (int list = 0; list < 2; list++)
		if (block->ref_idx[list] >= 0)
			canvas_line(p->canvas, OPAQUE(list ? SKY : ORANGE), centre_x, centre_y,
				    block->mv[list][0] * scale, block->mv[list][1] * scale);
	canvas_fill(p->canvas, OPAQUE(WHITE), (int)centre_x - 1, (int)centre_y - 1, 2, 2);
}

static void draw_motion(struct painter *p)
{
	paint_blocks(p, paint_stillness);
	paint_blocks(p, paint_vectors);
}

static void explain_motion(struct painter *p)
{
	legend_stroke(p, ORANGE, "list 0 vector");
	legend_stroke(p, SKY, "list 1 vector");
	legend_area(p, PINK, "no motion: intra");
	legend_line(p, 0, "A vector runs, to scale, from");
	legend_line(p, 0, "a block's centre to its source.");
}

/* From blue to yellow, so that lightness alone gives the order. */
static uint32_t qp_colour(const struct painter *p, int qp)
{
	int range = MAX(p->max_qp - p->min_qp, 1);
	uint32_t rgb = 0;

	for (int shift = 0; shift < 24; shift += 8) {
		int from = 0x2030c0 >> shift & 0xff, to = 0xffe820 >> shift & 0xff;

		rgb |= (from + (to - from) * (qp - p->min_qp) / range) << shift;
	}
	return rgb;
}

static void measure_qp(struct painter *p, const struct slvpu_block *block, int x, int y)
{
	if (block->kind == SLVPU_BLOCK_CONCEALED)
		return;
	p->min_qp = MIN(p->min_qp, block->qp);
	p->max_qp = MAX(p->max_qp, block->qp);
}

static void paint_qp(struct painter *p, const struct slvpu_block *block, int x, int y)
{
	if (block->lossless)
		tint(p, STRONG_TINT(PINK), x, y);
	else if (block->kind != SLVPU_BLOCK_CONCEALED)
		tint(p, STRONG_TINT(qp_colour(p, block->qp)), x, y);
	paint_grid(p, block, x, y);
}

static void draw_qp(struct painter *p)
{
	p->min_qp = INT8_MAX;
	p->max_qp = INT8_MIN;
	paint_blocks(p, measure_qp);
	paint_blocks(p, paint_qp);
}

static void explain_qp(struct painter *p)
{
	int steps = MIN(p->max_qp - p->min_qp, 7);

	for (int i = 0; i <= steps; i++) {
		int qp = p->min_qp + (p->max_qp - p->min_qp) * i / MAX(steps, 1);
		char text[24];

		snprintf(text, sizeof(text), "QP %d", qp);
		legend_area(p, qp_colour(p, qp), text);
	}
	legend_area(p, PINK, "lossless");
}

static void paint_strength(struct painter *p, const struct slvpu_block *block, int x, int y)
{
	if (block->spared)
		tint(p, TINT(GREEN), x, y);
	for (int edge = LEFT; edge <= TOP; edge++)
		if (block->strength[edge])
			stroke_edge(p, OPAQUE(block->strength[edge] > 1 ? ORANGE : SKY), x, y, edge,
				    p->side >= 12 ? 2 : 1);
}

static void draw_deblock(struct painter *p)
{
	paint_blocks(p, paint_strength);
}

static void explain_deblock(struct painter *p)
{
	legend_stroke(p, ORANGE, "strength 2");
	legend_stroke(p, SKY, "strength 1");
	legend_area(p, GREEN,
		    codec_has_kind(p, SLVPU_BLOCK_PCM) ? "spared: lossless or PCM" :
							 "spared: palette");
}

/* Luma alone, and dimmed, so that the colours on top of it stand out. */
static void paint_luma(struct painter *p, int scale)
{
	const struct slvpu_component *luma = &p->frame->component[0];

	for (uint32_t y = 0; y < p->frame->format.height * scale; y++) {
		const uint8_t *line = luma->data + y / scale * luma->stride;
		uint32_t *row = canvas_row(p->canvas, y);

		for (uint32_t x = 0; x < p->frame->format.width * scale; x++) {
			const uint8_t *sample = line + (size_t)(x / scale) * luma->step;
			uint32_t value = luma->bytes > 1 ? sample[0] | sample[1] << 8 : sample[0];

			row[x] = (value >> (luma->shift + luma->depth - 8) & 0xff) * 3 / 4 *
				 0x010101;
		}
	}
}

static void write_title(struct painter *p, uint64_t index, const char *title)
{
	char text[80];

	legend_line(p, 0, title);
	snprintf(text, sizeof(text), "frame %" PRIu64 ", order count %d", index,
		 p->frame->order_count);
	legend_line(p, 0, text);
	snprintf(text, sizeof(text), "%c picture, %ux%u", p->coding->slice_type,
		 p->frame->format.width, p->frame->format.height);
	legend_line(p, 0, text);
	legend_line(p, 0, "");
}

int draw_frame(enum slvpu_codec codec, const struct slvpu_frame *frame, uint64_t index,
	       enum drawing drawing, struct output *output)
{
	static const struct {
		const char *title;
		void (*draw)(struct painter *p);
		void (*explain)(struct painter *p);
	} drawings[DRAWINGS] = {
		[DRAW_PARTITIONS] = { "Partitions", draw_partitions, explain_partitions },
		[DRAW_INTRA] = { "Intra modes", draw_intra, explain_intra },
		[DRAW_MOTION] = { "Motion", draw_motion, explain_motion },
		[DRAW_QP] = { "Quantiser", draw_qp, explain_qp },
		[DRAW_DEBLOCK] = { "Deblocking strength", draw_deblock, explain_deblock },
	};
	int longer = MAX(frame->format.width, frame->format.height);
	int scale = MIN(MAX(GOOD_SIZE / longer, 1), MAX_SCALE);
	int width = frame->format.width * scale, height = frame->format.height * scale;
	int text_size = MAX(MIN(width, height) / 50, 14);
	int legend_width = 19 * text_size, legend_height = MAX(height, 24 * text_size);
	struct painter p = {
		.canvas = canvas_create(output->name, width + legend_width, legend_height),
		.codec = &known_codecs[codec],
		.frame = frame,
		.coding = frame->coding,
		.side = SLVPU_BLOCK_SIZE * scale,
		.text_size = text_size,
		.legend_x = width + text_size,
	};

	if (!p.canvas)
		return -1;
	paint_luma(&p, scale);
	drawings[drawing].draw(&p);
	/* After the picture, as vectors may reach beyond it. */
	canvas_fill(p.canvas, OPAQUE(0x404040), width, 0, legend_width, legend_height);
	write_title(&p, index, drawings[drawing].title);
	drawings[drawing].explain(&p);
	return canvas_finish(p.canvas, output);
}
