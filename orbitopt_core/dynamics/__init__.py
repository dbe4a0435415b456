"""The Hamiltonian, written once; what is generated from it; the compiled flow."""
