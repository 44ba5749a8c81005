"""One shape onto another, or onto its mirror image: Procrustes, ICP, global search and symmetry."""
