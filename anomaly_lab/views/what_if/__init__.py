"""What if: how the results change with the inputs."""
