// Package exactlp solves linear programs in exact rational arithmetic and proves each answer.
//
// A [Problem] is
//
//	minimise (or maximise)  Offset + Σ_j Cost_j·x_j
//	subject to              Rows[i].Lower ≤ Σ_j a_ij·x_j ≤ Rows[i].Upper   for each row i
//	                        Bounds_j.Lower ≤ x_j ≤ Bounds_j.Upper          for each column j
//
// [Solve] returns a basic solution with dual prices, a Farkas vector, or a ray. [Verify] checks
// any of the three by arithmetic alone.
//
// Small problems are solved on a dense, fraction-free tableau in machine words. Otherwise, or on
// overflow, a simplex method in floating point proposes a basis, which is solved by p-adic lifting and
// accepted only if it passes the checks of [Verify]. If it fails them, the exact errors are magnified
// until floating point sees them. The last resort is a revised simplex in big.Rat, with Bland's rule against cycling.
//
// For column generation, call [Problem.AddColumn] and solve again with the last [Solution.Basis]
// as [Options.Start]. The same works after adding rows, or changing costs or bounds.
package exactlp
