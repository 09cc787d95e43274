package main

// reportFormat and header serve the commands that do not yet write through package report.
const reportFormat = 1

type header struct {
	Format  int    `json:"format"`
	Command string `json:"command"`
}
