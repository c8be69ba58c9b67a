// SPDX-License-Identifier: MIT
/* The table of ids. None is 0, which some clients take for "no id". */
#include <stdlib.h>

#include "userspace/va/driver.h"

static struct object **entry(const struct driver *d, VAGenericID id)
{
	return (struct object **)d->objects.data + (id - 1);
}

void *object_create(struct driver *d, enum object_type type, size_t size)
{
	struct object *object = calloc(1, size);
	VAGenericID id = 1;

	while (id < object_id_limit(d) && *entry(d, id))
		id++;
	if (!object || (id == object_id_limit(d) && !buffer_extend(&d->objects, sizeof(void *)))) {
		free(object);
		return NULL;
	}
	object->id = id;
	object->type = type;
	*entry(d, id) = object;
	return object;
}

void *object_find(const struct driver *d, enum object_type type, VAGenericID id)
{
	struct object *object = id && id < object_id_limit(d) ? *entry(d, id) : NULL;

	return object && object->type == type ? object : NULL;
}

bool object_destroy(struct driver *d, enum object_type type, VAGenericID id)
{
	struct object *object = object_find(d, type, id);

	if (!object)
		return false;
	if (object->destroy)
		object->destroy(d, object);
	*entry(d, id) = NULL;
	free(object);
	return true;
}
