package page

import (
	"fmt"
	"math"
	"strings"

	"github.com/certify-fair/certify/fair"
	"github.com/certify-fair/certify/internal/explain"
)

// A heatMap shows who gets which item with what probability: as a table with a
// figure in each cell or, where that would be too large, as pictures.
type heatMap struct {
	Items  []string
	Rows   []heatRow
	Panels []panel
}

type heatRow struct {
	Agent string
	Cells []heatCell
}

type heatCell struct {
	Text  string
	Shade int // from 0, never, to 5, always
}

// A panel draws some of the items, a row an agent. Each chance is a square of that area.
type panel struct {
	Caption       string
	Width, Height int
	Agents, Items []label
	Grid, Squares string // SVG paths
}

type label struct {
	At   int
	Text string
}

const (
	mostTableItems = 30
	mostTableCells = 3000
	panelItems     = 64
	cellSize       = 12
	labelRoom      = 100
)

func newHeatMap(in *fair.Instance, x fair.Fractional) (h heatMap) {
	if in.M() > mostTableItems || in.N()*in.M() > mostTableCells {
		for first := 0; first < in.M(); first += panelItems {
			h.Panels = append(h.Panels, newPanel(in, x, first, min(first+panelItems, in.M())))
		}
		return h
	}
	for _, item := range in.Items {
		h.Items = append(h.Items, explain.Safe(item))
	}
	for i, row := range x {
		cells := make([]heatCell, len(row))
		for j, chance := range row {
			if cells[j].Text = "·"; chance.Sign() > 0 {
				p, _ := chance.Float64()
				cells[j] = heatCell{percent(chance), 1 + int(4*p)}
			}
		}
		h.Rows = append(h.Rows, heatRow{explain.Safe(in.Agents[i]), cells})
	}
	return h
}

// newPanel draws the items from first up to end, for the agents who may get one of them.
func newPanel(in *fair.Instance, x fair.Fractional, first, end int) panel {
	p := panel{Caption: fmt.Sprintf("Items %d to %d", first+1, end), Width: labelRoom + cellSize*(end-first), Height: labelRoom}
	var grid, squares strings.Builder
	for i, row := range x {
		drawn := squares.Len()
		for k, chance := range row[first:end] {
			if chance.Sign() > 0 {
				area, _ := chance.Float64()
				side := max(2, float64((cellSize-1)*math.Sqrt(area)))
				inset := float64((cellSize - side) / 2)
				fmt.Fprintf(&squares, "M%.1f %.1fh%.1[3]fv%.1[3]fh-%.1[3]fz", float64(labelRoom+cellSize*k)+inset, float64(p.Height)+inset, side)
			}
		}
		if squares.Len() > drawn {
			p.Height += cellSize
			p.Agents = append(p.Agents, newLabel(p.Height, in.Agents[i]))
			fmt.Fprintf(&grid, "M0 %dH%d", p.Height, p.Width)
		}
	}
	for k, item := range in.Items[first:end] {
		p.Items = append(p.Items, newLabel(labelRoom+cellSize*(k+1), item))
		fmt.Fprintf(&grid, "M%d 0V%d", labelRoom+cellSize*k, p.Height)
	}
	p.Grid, p.Squares = grid.String(), squares.String()
	return p
}

// newLabel fits a name beside the cell that ends at the given coordinate.
func newLabel(end int, name string) label {
	const longest, descent = 17, 3
	text := []rune(explain.Safe(name))
	if len(text) > longest {
		return label{end - descent, string(text[:longest-6]) + "…" + string(text[len(text)-5:])}
	}
	return label{end - descent, string(text)}
}
