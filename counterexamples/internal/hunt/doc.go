// Package hunt searches a range of instances for one that fails a test, and shrinks it.
//
// Candidates come from five streams, which take turns: every small instance in order, structured random families,
// rapid's generator, local search on the test's margin, and instances designed by package adversary. The turns are
// numbered, each depends on the seed and its number alone, and their results are read in that order. So the number of
// workers changes the speed and nothing else.
package hunt
