package fair

import "github.com/certify-fair/certify/internal/kernel/notion"

// A Notion is the property that a claim names, apart from its ratio and timing.
// Its value is its usual spelling.
type Notion string

// The notions of the paper. docs/claims.md defines these and the others.
const (
	NotionPS       Notion = "PS"        // the proportional share; also written PROP
	NotionTPS      Notion = "TPS"       // the truncated proportional share
	NotionMMS      Notion = "MMS"       // the maximin share
	NotionAPS      Notion = "APS"       // the AnyPrice share
	NotionProp1    Notion = "Prop1"     // proportional up to one item
	NotionEF       Notion = "EF"        // envy-free
	NotionEF1      Notion = "EF1"       // envy-free up to one item
	NotionEFX      Notion = "EFX"       // envy-free up to any item
	NotionEFXPlus  Notion = "EFX+"      // envy-free up to any item whose value is not 0
	NotionEF11     Notion = "EF11"      // envy-free up to one good more and less
	NotionHalfFair Notion = "half-fair" // no bundle of several items is worth more than twice one's own
	NotionPO       Notion = "PO"        // Pareto optimal
	NotionFPO      Notion = "fPO"       // Pareto optimal among fractional allocations
	NotionFNSW     Notion = "fNSW"      // the best fractional Nash social welfare
	NotionComplete Notion = "complete"  // every item is allocated
	NotionSupport  Notion = "support"   // a bound on the number of allocations
	NotionFaithful Notion = "faithful"  // outcomes differ by at most one item's value
)

// Notions returns every notion. There are more than have constants.
func Notions() []Notion {
	var notions []Notion
	for _, d := range notion.List() {
		notions = append(notions, Notion(d.Name))
	}
	return notions
}

// IsShare reports whether the notion owes each agent a number that does not
// depend on the outcome, as PS, TPS, MMS and APS do.
func (n Notion) IsShare() bool {
	d := notion.Lookup(n)
	return d != nil && d.IsShare
}
