//go:build !linux

package bulk

import "unsafe"

// preferHugePages leaves the size of pages to the system.
func preferHugePages(unsafe.Pointer, uintptr) {}
