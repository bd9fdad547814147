"""The search for a buildable network, from the inside out.

For one topology, the unknowns are each line's admittance and length, and finding them is a bounded
least-squares problem:

- `problem` and `wiring` hold what is asked for and the network, as normalised arrays.
- `response` gives S at the radios, and its derivatives by the unknowns.
- `objective` turns S into one smooth number, with a gradient and a Gauss-Newton Hessian.
- `levenberg_marquardt` lowers that number within bounds.
- `local_search` runs a series of such descents, each with a stricter objective.
- `scoring` judges the result by what the user asked for, which is not smooth.

The topology is found by trying many:

- `rounds` runs many starts, and then refines the best few.
- `free_form` is a start and a refinement with lines between any nodes. It begins at `starts`, which vary
  the exact `construction`, and drops lines with `pruning`.
- `brick_wall` is the same for a board. Its networks are each a `wall`, which `wall_search` keeps drawable.
"""
