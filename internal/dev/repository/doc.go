// Package repository has no code. Its tests hold the repository to its own
// rules: the import boundaries, and an example in every package.
package repository
