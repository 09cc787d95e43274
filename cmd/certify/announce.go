package main

import (
	"cmp"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"github.com/certify-fair/certify/cmd/certify/internal/seed"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/fair/draw"
	"github.com/certify-fair/certify/internal/text/explain"
)

type announceCommand struct {
	input
	work
	handouts handouts
	source   draw.Source
	claims   []string
	path     string
	asJSON   bool
}

// An announcement is what announce prints with --json.
type announcement struct {
	Commitment string      `json:"commitment"`
	Digest     string      `json:"digest"`
	Draw       draw.Source `json:"draw"`
	Time       time.Time   `json:"time,omitzero"` // of a round
}

func newAnnounceCommand() *cobra.Command {
	var c announceCommand
	cmd := &cobra.Command{
		Use:   "announce FILE (--drand ROUND|TIME | --event TEXT --numbers K) -o OUT",
		Short: "Fix a lottery and the source of its seed, before a public draw",
		Long: `Announce checks a lottery's claims, adds the source of the seed, and prints the
commitment: a hash of the values, the odds, the claims and that source. Give it
to everyone before the seed is known. Then run "certify draw" on the new file,
and anyone can run "certify audit" on the result.`,
		Example: `  certify announce examples/lottery.json --drand 2027-01-09T18:00Z -o announced.json --html before.html
  certify announce examples/lottery.json --event 'Lotto of 9 January 2027, main numbers' --numbers 6 -o announced.json`,
		Args: oneFile,
		RunE: c.run,
	}
	c.input.register(cmd)
	c.work.register(cmd)
	flags := cmd.Flags()
	parsedFlag(cmd, &c.source.Round, seed.ParseRound, "drand", "take the seed from this `ROUND` of drand's quicknet, or from the first at a time such as 2027-01-09T18:00Z")
	flags.StringVar(&c.source.Event, "event", "", "take the seed from the public drawing that this `TEXT` names, with its date")
	flags.IntVar(&c.source.Numbers, "numbers", 0, "the event draws `K` whole numbers")
	claimFlag(cmd, &c.claims, "claim", "announce this `CLAIM` in place of the file's; repeat it for more")
	flags.StringVarP(&c.path, "output", "o", "", "write the announced document to `OUT`")
	c.handouts.register(cmd)
	jsonFlag(cmd, &c.asJSON)
	return cmd
}

func (c *announceCommand) run(cmd *cobra.Command, args []string) error {
	if err := c.source.Validate(); err != nil {
		return usageError(cmd, err)
	}
	sources := c.sources(args[0])
	if err := cmp.Or(checkDestination(cmd, "output", sources...), c.handouts.checkFlags(cmd, sources)); err != nil {
		return err
	}
	warnOfTableName(cmd, c.path)
	doc, err := c.lottery(cmd, args[0])
	if err != nil {
		return err
	}
	if err := checkOldSlips(c.handouts.slips, doc.Instance.Agents); err != nil {
		return err
	}
	r, err := c.findings(cmd, doc)
	if err != nil {
		return err
	}
	if err := uncertified(doc.Instance, &r.Report); err != nil {
		return fmt.Errorf("%w\nnothing was announced", err)
	}
	a := announcement{Digest: r.Digest, Draw: c.source}
	if a.Commitment, err = doc.Commitment(); err != nil {
		return err
	}
	if c.path != "" {
		if err := saveDocument(c.path, doc); err != nil {
			return err
		}
	}
	if err := c.handouts.write(doc, r); err != nil {
		return err
	}
	c.warnOfWeaknesses(cmd, doc)
	out := outputOf(cmd)
	if c.asJSON {
		if c.source.Round != 0 {
			a.Time = seed.Time(c.source.Round)
		}
		return writeJSON(out, a)
	}
	out.sayWhatWasRead(doc.Instance, doc.Outcome())
	if len(r.Claims) > 0 {
		fmt.Fprintf(out, "\n%s\n\n", out.headline(&r.Report))
		out.places = doc.Places
		out.findings(doc.Instance, &r.Report)
	}
	fmt.Fprintf(out, "\nCommitment: %s\nThe seed will be %s.\nGive everyone the commitment before then. Afterwards run \"certify draw\" on the announced file.\n",
		a.Commitment, seed.Describe(c.source))
	if c.source.Round != 0 {
		fmt.Fprintln(out, "The signature will be at", seed.Address(c.source.Round))
	}
	return nil
}

// lottery loads a document, and returns it as it is to be announced.
func (c *announceCommand) lottery(cmd *cobra.Command, path string) (*document.Document, error) {
	source, err := c.loadWithClaims(cmd, path, c.claims)
	if err != nil {
		return nil, err
	}
	if c.announced {
		return nil, errors.New(sourceName(path) + ": a draw is announced already; to replace it, announce the lottery's own file, and tell everyone")
	}
	if err := demandLottery(source, path); err != nil {
		return nil, err
	}
	return &document.Document{
		Title: source.Title, Source: source.Source, Note: source.Note,
		Instance: source.Instance, Places: source.Places, Lottery: source.Outcome().Support(), Claims: source.Claims, Draw: &c.source,
	}, nil
}

// warnOfWeaknesses names each reason that a participant would have to distrust the draw.
func (c *announceCommand) warnOfWeaknesses(cmd *cobra.Command, doc *document.Document) {
	const fewNumbers = 5
	if c.source.Round != 0 && !seed.Time(c.source.Round).After(time.Now()) {
		warn(cmd, fmt.Sprintf("round %d is past, so its signature is known and the draw will prove nothing; name a later time", c.source.Round))
	}
	if c.source.Round == 0 && c.source.Numbers < fewNumbers {
		warn(cmd, "an event with few possible outcomes cannot keep to the odds, and lets an organiser try them all beforehand; take one with millions, or --drand")
	}
	if len(doc.Lottery) == 1 {
		warn(cmd, "there is only one allocation, so the draw decides nothing")
	} else if explain.SilentOnChances(doc.Instance, doc.Claims) {
		warn(cmd, "nothing is claimed about equal chances; add ex-ante PS, ex-ante EF or ex-ante ETE to the claims, if one holds")
	}
	if c.path == "" {
		warn(cmd, `"certify draw" will need the announced document; save it with -o FILE`)
	}
}
