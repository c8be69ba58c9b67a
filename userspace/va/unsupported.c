// SPDX-License-Identifier: MIT
/* What a decoder has no use for, but libva loads no driver without: display and subpictures. */
#include "userspace/va/driver.h"

#define REFUSE(name, ...)                                      \
	static VAStatus name(VADriverContextP va, __VA_ARGS__) \
	{                                                      \
		return VA_STATUS_ERROR_UNIMPLEMENTED;          \
	}

REFUSE(put_surface, VASurfaceID surface, void *drawable, short from_x, short from_y,
       unsigned short from_width, unsigned short from_height, short x, short y,
       unsigned short width, unsigned short height, VARectangle *clips, unsigned int clip_count,
       unsigned int flags)
REFUSE(set_palette, VAImageID image, unsigned char *palette)
REFUSE(create_subpicture, VAImageID image, VASubpictureID *id)
REFUSE(destroy_subpicture, VASubpictureID id)
REFUSE(set_subpicture_image, VASubpictureID id, VAImageID image)
REFUSE(set_chroma_key, VASubpictureID id, unsigned int min, unsigned int max, unsigned int mask)
REFUSE(set_alpha, VASubpictureID id, float alpha)
REFUSE(associate, VASubpictureID id, VASurfaceID *surfaces, int count, short from_x, short from_y,
       unsigned short from_width, unsigned short from_height, short x, short y,
       unsigned short width, unsigned short height, unsigned int flags)
REFUSE(deassociate, VASubpictureID id, VASurfaceID *surfaces, int count)
REFUSE(access_display_attributes, VADisplayAttribute *list, int count)

static VAStatus query_subpicture_formats(VADriverContextP va, VAImageFormat *list,
					 unsigned int *flags, unsigned int *count)
{
	*count = 0;
	return VA_STATUS_SUCCESS;
}

static VAStatus query_display_attributes(VADriverContextP va, VADisplayAttribute *list, int *count)
{
	*count = 0;
	return VA_STATUS_SUCCESS;
}

void unsupported_install(struct VADriverVTable *table)
{
	table->vaPutSurface = put_surface;
	table->vaSetImagePalette = set_palette;
	table->vaQuerySubpictureFormats = query_subpicture_formats;
	table->vaCreateSubpicture = create_subpicture;
	table->vaDestroySubpicture = destroy_subpicture;
	table->vaSetSubpictureImage = set_subpicture_image;
	table->vaSetSubpictureChromakey = set_chroma_key;
	table->vaSetSubpictureGlobalAlpha = set_alpha;
	table->vaAssociateSubpicture = associate;
	table->vaDeassociateSubpicture = deassociate;
	table->vaQueryDisplayAttributes = query_display_attributes;
	table->vaGetDisplayAttributes = access_display_attributes;
	table->vaSetDisplayAttributes = access_display_attributes;
}
