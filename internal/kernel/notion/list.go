package notion

import "slices"

// The members of the families.
var (
	EEF      = Epistemic("EEF", EF)
	EEF1     = Epistemic("EEF1", EF1)
	EEFX     = Epistemic("EEFX", EFX)
	EEFXPlus = Epistemic("EEFX+", EFXPlus)
	EPMMS    = Epistemic("EPMMS", PMMS)

	MEFS    = LeastShare("MEFS", EF)
	M1S     = LeastShare("M1S", EF1)
	MXS     = LeastShare("MXS", EFX)
	MXSPlus = LeastShare("MXS+", EFXPlus)

	PProp = Pairwise("PPROP", PS)
	PMMS  = Pairwise("PMMS", MMS)
	PAPS  = Pairwise("PAPS", APS)

	GProp = Groupwise("GPROP", PS)
	GMMS  = Groupwise("GMMS", MMS)
	GAPS  = Groupwise("GAPS", APS)
)

// list is every notion, in the order of the help and the scorecard.
var list = []*Definition{
	PS, TPS, MMS, APS, Prop1, EF, EF1, EFX, EFXPlus, EF11, HalfFair, PO, FPO, FNSW, Complete, Support, Faithful,
	Feasible, Chance,
	OutOfD, PropX, PropXPlus, PropM, PropAvg, EFxy, SDEF, SDEF1,
	EQ, EQX,
	EQ1,
	EEF, EEF1, EEFX, EEFXPlus, EPMMS,
	MEFS, M1S, MXS, MXSPlus,
	PProp, PMMS, PAPS,
	GProp, GMMS, GAPS,
	ETE,
}

// List returns every notion.
func List() []*Definition { return slices.Clone(list) }

// Lookup returns the notion with exactly this name, or nil. For a claim, use [Of].
func Lookup[Name ~string](name Name) *Definition {
	for _, d := range list {
		if d.Name == string(name) {
			return d
		}
	}
	return nil
}
