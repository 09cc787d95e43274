package jsondoc

import (
	"github.com/certify-fair/certify/fair/draw"
	"github.com/certify-fair/certify/internal/kernel/jsonscan"
	"github.com/certify-fair/certify/internal/written"
)

// DrawKeys never show that a file is a document: bare valuations may have an agent or an item of such a name.
var DrawKeys = []string{written.Draw, written.Drawn}

func (d *draft) readDrawn() error {
	seed, err := written.ReadDrawn(d.Scanner, func() error { return d.readAllocation(&d.drawn) })
	d.doc.Drawn = &draw.Record{Seed: seed}
	return err
}

// finishDraw resolves the drawn allocation against the instance, and validates the draw.
func (d *draft) finishDraw() error {
	if d.doc.Drawn != nil {
		agents, items, err := d.axes()
		if err != nil {
			return err
		}
		if d.doc.Drawn.Allocation, err = d.newResolver(agents, items).allocation(&d.drawn, 0); err != nil {
			return jsonscan.UnderKey(written.Drawn, jsonscan.UnderKey("allocation", err))
		}
	}
	if err := written.ValidateDraw(&d.doc); err != nil {
		return d.Fail(d.start, err)
	}
	return nil
}
