"""A matrix -> the scene: plan, write through the journal, check. `entrance` is the way in. Uses `data`."""
