package reading

// A Part is some rows or columns of a table, with what they were taken for. Package document has the same type.
type Part struct{ File, Where, Header, Role, Reason string }

// The roles.
const (
	RoleHeader    = "header"
	RoleAgents    = "agents"
	RoleItems     = "items"
	RolePairs     = "pairs"
	RoleNames     = "names"
	RoleValues    = "values"
	RolePlaces    = "places"
	RoleConflicts = "conflicts"
	RoleLimit     = "limit"
	RoleWeights   = "entitlements"
	RoleTool      = "the tool's own"
	RoleLeftOut   = "left out"
)

// Assign records the role of a part of the file, if anyone has asked.
func (r *Reader) Assign(where, header, role, reason string) {
	if r.Explains {
		r.Parts = append(r.Parts, Part{"", where, header, role, reason})
	}
}

// Role is that of a column or row that holds the term.
func (t Term) Role() string {
	if t == Entitlements {
		return RoleWeights
	}
	return RoleLimit
}
