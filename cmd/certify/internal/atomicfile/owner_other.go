//go:build !unix

package atomicfile

import (
	"io/fs"
	"os"
)

// keepOwner does nothing where a new file takes its rights from its directory.
func keepOwner(*os.File, fs.FileInfo) {}
