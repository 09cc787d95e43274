package reason

import "context"

// A Finder looks for the tree of a problem, and puts it in its place in some evidence. Only the checker can state
// the problem of a leaf of a refutation, so a solver lends it a finder. What confirms evidence never calls one.
type Finder[Place any] func(p *Problem, place Place)

type finderKey struct{}

// WithFinder returns a context that carries a finder.
func WithFinder[Place any](ctx context.Context, finder Finder[Place]) context.Context {
	return context.WithValue(ctx, finderKey{}, finder)
}

// FinderIn returns the finder of a context, or nil.
func FinderIn[Place any](ctx context.Context) Finder[Place] {
	finder, _ := ctx.Value(finderKey{}).(Finder[Place])
	return finder
}
