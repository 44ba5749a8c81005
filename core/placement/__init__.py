"""From a goal to the transform that reaches it: measuring, mates, first contact and arranging."""
