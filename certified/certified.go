// Package certified runs a rule and certifies its lottery, as "certify allocate"
// does. It stands above packages allocate and certify, which never import each other.
package certified

import (
	"context"
	"errors"
	"fmt"

	"github.com/certify-fair/certify/allocate"
	"github.com/certify-fair/certify/certify"
	"github.com/certify-fair/certify/certify/evidence"
	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/fair/document"
	"github.com/certify-fair/certify/internal/text/explain"
)

// The two ways in which a lottery is not certified.
var (
	// ErrBroken says that a claim fails. For a rule's guarantee, that is a bug.
	ErrBroken = errors.New("the lottery breaks its guarantee")
	// ErrUndecided says that a claim stayed open. If the context had ended, the error wraps its error too.
	ErrUndecided = errors.New("the lottery was not certified")
)

// Allocate runs a rule on the source's instance, and returns its lottery as
// [Lottery] does, with the rule's guarantees as the claims. Unless the options
// have a fractional allocation, the rule gets the source's.
func Allocate(ctx context.Context, rule allocate.Rule, source *document.Document, options allocate.Options) (*document.Document, error) {
	if source == nil || source.Instance == nil {
		return nil, errNoInstance
	}
	if options.Fractional == nil {
		options.Fractional = source.Fractional
	}
	result, err := rule.Run(ctx, source.Instance, options)
	if err != nil {
		return nil, err
	}
	if options.Progress != nil {
		options.Progress("certifying the lottery", 0, 1)
	}
	doc, err := Lottery(ctx, source, result.Lottery, result.Claims, options.Workers)
	if err != nil {
		return nil, fmt.Errorf("rule %s: %w", rule.Name(), err)
	}
	if rule.Name() == "faithful" {
		doc.Fractional = options.Fractional // every reader then checks the marginals
	}
	return doc, nil
}

var errNoInstance = errors.New("the document has no instance")

// Lottery returns a document with the source's texts and instance, the lottery and
// the claims, but only if every claim holds. The note loses what a command said of the
// source's own outcome. Workers is as in [certify.Options].
func Lottery(ctx context.Context, source *document.Document, lottery fair.Lottery, claims []fair.Claim, workers int) (*document.Document, error) {
	if source == nil || source.Instance == nil {
		return nil, errNoInstance
	}
	in := source.Instance
	report, err := certify.Check(ctx, in, lottery, claims, certify.Options{Workers: workers})
	if err != nil {
		return nil, err
	}
	for _, f := range report.Claims {
		if f.Verdict == evidence.Fails {
			return nil, fmt.Errorf("%w %s: %s", ErrBroken, explain.Claim(f.Claim), explain.Finding(in, report, f))
		}
	}
	switch {
	case report.Verdict == certify.Certified:
		return &document.Document{
			Title: source.Title, Source: source.Source, Note: explain.NoteOnInstance(source.Note),
			Instance: in, Places: source.Places, Lottery: lottery, Claims: claims,
		}, nil
	case ctx.Err() != nil:
		return nil, fmt.Errorf("%w: %w", ErrUndecided, ctx.Err())
	}
	return nil, fmt.Errorf("%w: a claim could not be decided", ErrUndecided)
}
