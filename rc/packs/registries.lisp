; Package registries.
