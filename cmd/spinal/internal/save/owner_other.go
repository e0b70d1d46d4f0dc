//go:build !unix

package save

import (
	"io/fs"
	"os"
)

func inheritOwner(*os.File, fs.FileInfo) {}
