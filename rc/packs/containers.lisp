; Containers and clusters.
