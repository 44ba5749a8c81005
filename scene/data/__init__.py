"""Reading and writing Blender's data: arrays, versions, hierarchy, links, selection, channels. It decides nothing."""
