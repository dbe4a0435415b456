"""The Hamiltonian in SymPy, and the generator of its kernels. Only developers run this."""
