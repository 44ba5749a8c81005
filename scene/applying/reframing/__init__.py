"""Give an object a new frame `W K`, put `K⁻¹` into its data, and mend all that is written in the old frame."""
