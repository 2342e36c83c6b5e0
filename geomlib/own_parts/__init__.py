"""The user's own meshes on a machine: their joints and attachments, the motion that follows, and the holes in them."""
