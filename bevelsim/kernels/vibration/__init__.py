"""The pair as one nonlinear degree of freedom. It is compiled only when it is first used."""
