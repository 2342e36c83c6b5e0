"""The user's own objects on a machine. Each hangs on an empty, its pivot, which holds its joints and drivers."""
