// Package rational reads, prints and bounds exact numbers.
//
//   - [Parse] reads integers, decimals, fractions and percentages without rounding.
//   - [Number] is an exact number in JSON; [Decimal] and [Describe] print for people.
//   - [Add], [Sum], [Dot] and their kin return fresh results and leave their arguments alone.
//   - [Integers] scales a row to whole numbers, for fast inner loops.
//   - [Simplest] finds the simplest fraction in an interval.
//   - [Exp], [Log] and [Root] return proven enclosures, and a [Real] compares an
//     irrational number with rationals through them.
package rational
