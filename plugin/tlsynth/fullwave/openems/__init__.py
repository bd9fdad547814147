"""The independent judge: the same artwork as a finite-difference time-domain model, solved by openEMS."""
