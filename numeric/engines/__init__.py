"""The rate engines. `numeric.rates` is their public face, and imports each one only when it is used."""
