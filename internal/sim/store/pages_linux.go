package store

import (
	"syscall"

	"go.etcd.io/bbolt"
)

// releasePages hands the mapped pages back to the system's cache. Otherwise
// each page ever read would count as the process's memory, which would then
// grow with the file. The open transaction keeps the mapping in place.
func releasePages(tx *bbolt.Tx) {
	_, _, _ = syscall.Syscall(syscall.SYS_MADVISE, tx.DB().Info().Data, uintptr(tx.Size()), syscall.MADV_DONTNEED) // only advice
}
