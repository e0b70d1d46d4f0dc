package bulk

import (
	"syscall"
	"unsafe"
)

// preferHugePages asks for pages of 2 MiB around a list. An exploration reads its tables at random, and with small
// pages it spends a fifth of its time on finding them and faulting them in. Many systems give huge ones only on request.
func preferHugePages(start unsafe.Pointer, size uintptr) {
	const hugePage = 2 << 20
	first := uintptr(start) &^ (hugePage - 1)
	end := (uintptr(start) + size + hugePage - 1) &^ (hugePage - 1)
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, first, end-first, syscall.MADV_HUGEPAGE) // it is only advice
}
