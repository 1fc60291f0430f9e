package signature

import (
	"crypto/hmac"
	"slices"
)

// Anybody can send a wrong signature, so the work on one is bounded.
const (
	budget    = 6 << 20 // bytes hashed
	costOfTry = 512     // what a try costs besides its text, in the same unit
	// Above longestParted, mistakes in the string itself are not looked for.
	longestParted = 64 << 10
)

// search looks for the fewest mistakes that give a signature. It compares only
// whole digests. Revealing that a part of one is right would let a caller find
// the valid signature piece by piece.
type search struct {
	readings   []reading
	algorithms []algorithm
	parts      []Part // the key, and then the string's

	left     int
	cutShort bool
	text     []byte
}

// change puts a slip in the place of parts[at].
type change struct {
	at int
	slip
}

func newSearch(c Claim, others []Key) *search {
	s := &search{
		readings: c.Method.Encoding.readings(c.Given), algorithms: c.Method.algorithms(),
		parts: []Part{c.Key.part(others)}, left: budget, cutShort: len(c.Signed) > longestParted,
	}
	if s.cutShort || !slices.ContainsFunc(s.algorithms, s.fits) {
		s.parts = append(s.parts, Part{Right: c.Signed})
	} else {
		s.parts = append(s.parts, c.Parts()...)
	}
	var end Part
	end.Or("\n", "a line break was signed after the string, as echo adds one")
	end.Or("\r\n", "a line break was signed after the string, as echo adds one")
	s.parts = append(s.parts, end)
	return s
}

func (s *search) fits(a algorithm) bool {
	return slices.ContainsFunc(s.readings, func(r reading) bool { return len(r.digest) == a.size })
}

// plausible reports whether the signature has the form of a right one.
func (s *search) plausible() bool {
	size := s.algorithms[0].size
	return slices.ContainsFunc(s.readings, func(r reading) bool { return r.mistake == "" && len(r.digest) == size })
}

// run tries up to two mistakes at once, besides any in the encoding.
func (s *search) run() []Mistake {
	for algorithm, changes := range s.candidates {
		if found := s.try(algorithm, changes); found != nil || s.left < 0 {
			return found
		}
	}
	return nil
}

// candidates yields the likeliest first.
func (s *search) candidates(yield func(algorithm, []change) bool) {
	var changes []change
	for at, part := range s.parts {
		for _, slip := range part.usual {
			changes = append(changes, change{at, slip})
		}
	}
	fitting := slices.DeleteFunc(slices.Clone(s.algorithms), func(a algorithm) bool { return !s.fits(a) })
	for _, a := range fitting {
		if !yield(a, nil) {
			return
		}
	}
	for _, a := range fitting {
		for i := range changes {
			if !yield(a, changes[i:i+1]) {
				return
			}
		}
	}
	right := s.algorithms[0]
	if !s.fits(right) {
		return
	}
	for i, first := range changes {
		for _, second := range changes[i+1:] {
			if first.at != second.at && !yield(right, []change{first, second}) {
				return
			}
		}
	}
	for at, part := range s.parts {
		if part.Rare == nil {
			continue
		}
		for text, mistake := range part.Rare {
			if !yield(right, []change{{at, slip{text, mistake}}}) {
				return
			}
		}
	}
}

func (s *search) try(a algorithm, changes []change) (found []Mistake) {
	textOf := func(at int) string {
		for _, c := range changes {
			if c.at == at {
				return c.text
			}
		}
		return s.parts[at].Right
	}
	s.text = s.text[:0]
	for at := 1; at < len(s.parts); at++ {
		s.text = append(s.text, textOf(at)...)
	}
	s.left -= len(s.text) + costOfTry
	if s.left < 0 {
		s.cutShort = true
		return nil
	}
	digest := a.digest([]byte(textOf(0)), s.text)
	i := slices.IndexFunc(s.readings, func(r reading) bool { return hmac.Equal(r.digest, digest) })
	if i < 0 {
		return nil
	}
	for _, c := range changes {
		found = append(found, c.mistake)
	}
	found = append(found, a.mistake, s.readings[i].mistake)
	return slices.DeleteFunc(found, func(m Mistake) bool { return m == "" })
}
