package fair

import "slices"

// A Notion is the property that a claim names, apart from its ratio and timing.
// Its value is its usual spelling.
type Notion string

// The notions. docs/claims.md defines each.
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

// usage says where a notion may stand.
type usage struct {
	notion         Notion
	exPost, exAnte bool
	kinds          []Kind // where it is defined
	ratioKinds     []Kind // where it takes a ratio
}

var (
	allKinds  = []Kind{Goods, Chores, Mixed}
	oneSign   = []Kind{Goods, Chores}
	goodsOnly = []Kind{Goods}
)

var usages = []usage{
	{NotionPS, true, true, allKinds, allKinds},
	{NotionTPS, true, true, oneSign, oneSign},
	{NotionMMS, true, true, allKinds, allKinds},
	{NotionAPS, true, true, goodsOnly, goodsOnly},
	{NotionProp1, true, false, allKinds, nil},
	{NotionEF, true, true, allKinds, goodsOnly},
	{NotionEF1, true, false, allKinds, goodsOnly},
	{NotionEFX, true, false, oneSign, goodsOnly},
	{NotionEFXPlus, true, false, oneSign, goodsOnly},
	{NotionEF11, true, false, goodsOnly, nil},
	{NotionHalfFair, true, false, goodsOnly, nil},
	{NotionPO, true, false, allKinds, nil},
	{NotionFPO, true, true, allKinds, nil},
	{NotionFNSW, false, true, goodsOnly, goodsOnly},
	{NotionComplete, true, false, allKinds, nil},
	{NotionSupport, true, false, allKinds, allKinds},
	{NotionFaithful, true, false, oneSign, nil},
}

// Notions returns every notion.
func Notions() []Notion {
	notions := make([]Notion, len(usages))
	for k, u := range usages {
		notions[k] = u.notion
	}
	return notions
}

// IsShare reports whether the notion is PS, TPS, MMS or APS.
func (n Notion) IsShare() bool {
	return n == NotionPS || n == NotionTPS || n == NotionMMS || n == NotionAPS
}

func (n Notion) usage() usage {
	if k := slices.IndexFunc(usages, func(u usage) bool { return u.notion == n }); k >= 0 {
		return usages[k]
	}
	return usage{}
}
