// Package island runs one population of the search. It has no sockets and no clock, draws from its own seeded
// generator, and can be saved and restored between any two iterations.
package island
