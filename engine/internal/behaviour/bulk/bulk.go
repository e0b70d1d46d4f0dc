// Package bulk makes and grows lists that can have many millions of items.
package bulk

import "unsafe"

// Make is like make for a list that may be large.
func Make[T any](length, room int) []T {
	list := make([]T, length, room)
	if size := uintptr(room) * unsafe.Sizeof(*new(T)); size >= largeBytes {
		preferHugePages(unsafe.Pointer(unsafe.SliceData(list)), size)
	}
	return list
}

// largeBytes is the size from which a list shows that an exploration is large.
const largeBytes = 1 << 19

// Append is like append, which lets a long list grow by only a quarter, and so copies it often and leaves much to
// collect. This doubles its room.
func Append[T any](list []T, item T) []T {
	if len(list) == cap(list) {
		list = grown(list, len(list)+1)
	}
	return append(list, item)
}

// Extended returns the list with zero values added, as far as it needs them to have the index. It must never have been
// longer.
func Extended[T any](list []T, index int) []T {
	if index < len(list) {
		return list
	}
	if index >= cap(list) {
		list = grown(list, index+1)
	}
	return list[:index+1]
}

func grown[T any](list []T, least int) []T { return append(Make[T](0, 2*least), list...) }
