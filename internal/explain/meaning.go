package explain

import "github.com/certify-fair/certify/fair"

var shareMeanings = map[fair.Notion]string{
	fair.NotionPS:  "their equal share: what all the items are worth to them, divided by the number of people",
	fair.NotionTPS: "their realistic share: an equal share, adjusted because a very large item cannot be split",
	fair.NotionMMS: "their maximin share: what they could be sure of by making one pile for each person and choosing last",
	fair.NotionAPS: "their any-price share: what they could be sure of buying with an equal budget, however the items were priced",
}

var meanings = map[fair.Notion]string{
	fair.NotionProp1:    "everyone has their equal share, or would have it with just one item more or one less",
	fair.NotionEF:       "nobody would rather have what someone else gets",
	fair.NotionEF1:      "if someone would rather have what another person gets, taking away a single item ends that",
	fair.NotionEFX:      "if someone would rather have what another person gets, taking away any single item ends that",
	fair.NotionEFXPlus:  "if someone would rather have what another person gets, taking away any single item that matters to them ends that",
	fair.NotionEF11:     "if someone would rather have what another person gets, one item more for them and one less for the other ends that",
	fair.NotionHalfFair: "nobody finds another person's share worth more than twice their own, unless it is a single item",
	fair.NotionPO:       "no other way to hand out the items is better for someone without being worse for another",
	fair.NotionFPO:      "no trade, even of parts of items, is better for someone without being worse for another",
	fair.NotionComplete: "every item goes to someone",
}

// Meaning says what a valid claim promises, in a sentence for someone who knows no theory.
func Meaning(in *fair.Instance, claim fair.Claim) string {
	when, notion, ratio := "Whatever is drawn, ", claim.Notion(), Ratio(in, claim)
	if claim.ExAnte() {
		when = "On average over the draw, "
	}
	switch {
	case notion == fair.NotionSupport:
		return "The number of possible outcomes is at most " + ratio + "."
	case notion == fair.NotionFaithful:
		return "Luck matters little: anyone's best and worst outcomes differ by at most the value of one item."
	case notion == fair.NotionFNSW:
		return when + "the group does at least " + ratio + " times as well as it possibly could, by a measure that rewards both high and even values."
	case notion.IsShare() && ratio == "1":
		return when + "everyone does at least as well as " + shareMeanings[notion] + "."
	case notion.IsShare() && in.Kind() == fair.Chores:
		return when + "nobody's burden is more than " + ratio + " times " + shareMeanings[notion] + "."
	case notion.IsShare():
		return when + "everyone gets at least " + ratio + " of " + shareMeanings[notion] + "."
	case ratio != "1":
		return when + meanings[notion] + ", where what the other gets counts at " + ratio + " of its value."
	}
	return when + meanings[notion] + "."
}
