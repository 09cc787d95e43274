package prover

import (
	"bytes"
	"compress/gzip"
	"errors"
	"fmt"
	"io"
	"os"
	"sync"
)

// maxInMemory is the most bytes of a proof that are held in memory. The rest wait in a temporary file.
const maxInMemory = 8 << 20

// A Proof is the steps of every cube, compressed. Cubes end in any order, and are read in the order of the tree.
type Proof struct {
	root *cube

	mutex            sync.Mutex
	file             *os.File
	inMemory, inFile int64
}

// A segment is one member of the gzip stream.
type segment struct {
	source       io.ReaderAt
	offset, size int64
}

// A packer compresses segments for one worker.
type packer struct {
	buffer bytes.Buffer
	writer *gzip.Writer
}

func (p *packer) pack(steps []byte) (packed []byte, err error) {
	p.buffer.Reset()
	if p.writer != nil {
		p.writer.Reset(&p.buffer)
	} else if p.writer, err = gzip.NewWriterLevel(&p.buffer, gzip.BestSpeed); err != nil {
		return nil, err
	}
	_, err = p.writer.Write(steps)
	err = errors.Join(err, p.writer.Close())
	return p.buffer.Bytes(), err
}

// save moves the steps that a cube's solver has logged into the proof.
func (p *Proof) save(c *cube, packer *packer) error {
	log := &c.solver.log
	packed, err := packer.pack(log.bytes)
	if err != nil {
		return err
	}
	log.bytes = log.bytes[:0]
	size := int64(len(packed))

	p.mutex.Lock()
	defer p.mutex.Unlock()
	if p.inMemory+size <= maxInMemory {
		p.inMemory += size
		c.segments = append(c.segments, segment{bytes.NewReader(bytes.Clone(packed)), 0, size})
		return nil
	}
	if p.file == nil {
		if p.file, err = os.CreateTemp("", "certify-*.proof"); err == nil {
			_ = os.Remove(p.file.Name()) // where an open file can go, a killed job leaves none behind
		}
	}
	if err == nil {
		_, err = p.file.Write(packed)
	}
	if err != nil {
		return fmt.Errorf("the proof cannot be kept in a temporary file; set TMPDIR to a directory with room: %w", err)
	}
	c.segments = append(c.segments, segment{p.file, p.inFile, size})
	p.inFile += size
	return nil
}

// Size returns the number of bytes.
func (p *Proof) Size() int64 { return p.inMemory + p.inFile }

// Reader returns the bytes, from the start.
func (p *Proof) Reader() io.Reader { return io.MultiReader(p.root.readers(nil)...) }

func (c *cube) readers(readers []io.Reader) []io.Reader {
	for _, s := range c.segments {
		readers = append(readers, io.NewSectionReader(s.source, s.offset, s.size))
	}
	for _, child := range c.children {
		readers = child.readers(readers)
	}
	return readers
}

// Close gives up the temporary file, if there is one.
func (p *Proof) Close() error {
	if p.file == nil {
		return nil
	}
	err := p.file.Close()
	_ = os.Remove(p.file.Name()) // it is gone already, but on Windows
	return err
}
