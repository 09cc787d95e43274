package format1

// The fields of format 1. A name matches its key in any letter case.

// A number is a JSON number, a string or null.
type number struct{}

func (*number) UnmarshalJSON([]byte) error { return nil }

type check struct {
	Verdict, Digest   string
	Claims, Scorecard []finding
	Agents            []struct {
		Name                           string
		PS, TPS, Expected, Worst, Best number
	}
}

type finding struct {
	Claim, Verdict, Basis string
	Evidence              struct {
		Case struct {
			Allocation                     int
			Agent, Other, Item, Bound      string
			Gets, Against, Owed, Shortfall number
		}
		BestRatio           number `json:"best_ratio"`
		Support, Dominated  int
		Shares              []share
		Weights             [][]number
		Dominating, Optimum []struct {
			Agent, Item int
			Fraction    number
		}
		Prices []number
	}
}

type share struct {
	Lower, Upper number
	Partition    [][]int
	Prices       []number
	Cover        []struct {
		Weight number
		Items  []int
	}
}

type existence struct {
	Verdict, Maximize, Basis string
	Ratio                    number
	Evidence                 struct {
		Claims     []finding
		Refutation refutation
		MMS, APS   []share
		Bits       uint
	}
}

type refutation struct {
	Weightings [][]struct {
		Claim, Agent, Other int
		Weight              number
	}
	Trade []struct {
		Item, From, To int
		Amount         number
	}
	Branches []refutation
}

type hunt struct {
	Verdict, Stopped, Conjecture, Reproduce string
	Tried, Undecided                        int64
	Seed                                    uint64
	Margin                                  number
	Complete                                bool
	Range                                   struct{ Kind, Agents, Items, Values, Shard string }
	Failure, Detail, Stderr                 string
	Given, Claims                           []finding
	Existence                               existence
}
