package store

import (
	"crypto/sha256"
	"encoding/binary"
	"encoding/hex"
	"strconv"
	"strings"
)

// Key joins parts into a key. Only the last part may hold a slash.
func Key(parts ...string) string { return strings.Join(parts, "/") }

// Prefix is what all keys that start with these whole parts have in common.
func Prefix(parts ...string) string { return strings.Join(parts, "/") + "/" }

// Num writes a number so that keys sort as the numbers do.
func Num(n uint64) string {
	var raw [8]byte
	var text [16]byte
	binary.BigEndian.PutUint64(raw[:], n)
	hex.Encode(text[:], raw[:])
	return string(text[:])
}

// LastNum reads the Num that a key ends with, or 0 if it ends otherwise.
func LastNum(key string) uint64 {
	n, _ := strconv.ParseUint(key[strings.LastIndexByte(key, '/')+1:], 16, 64)
	return n
}

// Digest turns text of any length and content into a part of a key.
func Digest(text string) string {
	sum := sha256.Sum256([]byte(text))
	return hex.EncodeToString(sum[:12])
}
