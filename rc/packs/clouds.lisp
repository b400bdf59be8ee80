; Clouds and infrastructure.
