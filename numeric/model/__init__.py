"""What is being computed: the sources of noise, the readout, a `Setup`, and the `Problem` that engines take."""
