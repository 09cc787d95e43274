package main

import (
	"errors"
	"fmt"
	"math/big"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/rational"
)

// classFlags narrow the conjecture of hunt or prove.
type classFlags struct {
	classes               []string
	agentTypes, itemTypes int
	entitlements          entitlementsFlag
}

// registerClass adds the flags. The text about entitlements is the command's own.
func (f *classFlags) registerClass(cmd *cobra.Command, entitlementsHelp string) {
	flags := cmd.Flags()
	flags.StringSliceVar(&f.classes, "class", nil, "keep to this `CLASS` of values: positive, binary, bivalued, identical or ordered; repeat it for more")
	completeFlag(cmd, "class", []string{"positive", "binary", "bivalued", "identical", "ordered"})
	flags.IntVar(&f.agentTypes, "agent-types", 0, "keep to at most `K` distinct rows of values")
	flags.IntVar(&f.itemTypes, "item-types", 0, "keep to at most `K` distinct columns of values")
	flags.Var(&f.entitlements, "entitlements", entitlementsHelp)
}

func (f *classFlags) class(cmd *cobra.Command) (fair.Class, error) {
	changed := cmd.Flags().Changed
	if changed("agent-types") && f.agentTypes < 1 || changed("item-types") && f.itemTypes < 1 {
		return fair.Class{}, errors.New("--agent-types and --item-types take a number from 1 up; leave the flag out for no bound")
	}
	if changed("class") && len(f.classes) == 0 {
		return fair.ParseClass("")
	}
	class, err := fair.ParseClass(f.classes...)
	class.AgentTypes, class.ItemTypes = f.agentTypes, f.itemTypes
	return class, err
}

// classWords repeats the flags, once class has accepted them, as words that need no quotes.
func (f *classFlags) classWords() []string {
	var words []string
	for _, name := range f.classes {
		words = append(words, "--class", name)
	}
	if f.agentTypes != 0 {
		words = append(words, "--agent-types", strconv.Itoa(f.agentTypes))
	}
	if f.itemTypes != 0 {
		words = append(words, "--item-types", strconv.Itoa(f.itemTypes))
	}
	if text := f.entitlements.String(); text != "" {
		words = append(words, "--entitlements", text)
	}
	return words
}

// An entitlementsFlag is a list of positive numbers, or the word "unequal".
type entitlementsFlag struct {
	list    []*big.Rat
	unequal bool
}

func (e *entitlementsFlag) Type() string { return "list" }

func (e *entitlementsFlag) String() string {
	if e.unequal {
		return "unequal"
	}
	texts := make([]string, len(e.list))
	for i, entitlement := range e.list {
		texts[i] = entitlement.RatString()
	}
	return strings.Join(texts, ",")
}

func (e *entitlementsFlag) Set(text string) error {
	*e = entitlementsFlag{unequal: strings.EqualFold(text, "unequal")}
	if e.unequal {
		return nil
	}
	for i, field := range strings.Split(text, ",") {
		entitlement, err := rational.Parse(strings.TrimSpace(field))
		if err != nil || entitlement.Sign() <= 0 {
			return fmt.Errorf("entitlement %d is %.40q; give a positive number for each agent, as in 2,1,1", i+1, field)
		}
		e.list = append(e.list, entitlement)
	}
	return nil
}
