package bus

import (
	"cmp"
	"context"
	"hash/maphash"
	"maps"
	"slices"
	"strings"

	"github.com/cellswarm/cellswarm/internal/cluster/cpu"
	"github.com/cellswarm/cellswarm/internal/wire"
)

const (
	// leastShelved is the size from which a plan, or any byte string of a checkpoint, is stored only once.
	leastShelved = 128
	// fullPack is the bytes of plans at which a pack is closed. Larger packs compress better, but go only as a whole.
	fullPack = 4 << 20
	// Beyond mostPacks, or mostWaste times the bytes in use, the emptiest packs are given up and their plans stored anew.
	mostPacks, mostWaste = 128, 4
	packsAtOnce          = 8
)

// A shelf is the packs of plans that an island has on the broker. Its report and its checkpoint refer to them, so that
// neither repeats what is stored. A pack never changes, and is deleted once neither refers to it.
type shelf struct {
	packs map[string]*pack // by name
	spots map[digest]spot  // of the plans that may be referred to
	// reported and saved are the spots that the report and the checkpoint use, with the bytes at each.
	reported, saved map[spot]int
}

type pack struct {
	blob
	bytes int // of its plans
}

type spot struct {
	pack *pack
	slot int
}

// A ref names a plan in a list of packs, which counts from 1.
type ref struct {
	Pack int `msgpack:"k,omitempty"`
	Slot int `msgpack:"s,omitempty"`
}

// A digest stands for a plan within this process.
type digest [2]uint64

var digestSeeds = [2]maphash.Seed{maphash.MakeSeed(), maphash.MakeSeed()}

func digestOf(plan []byte) digest {
	return digest{maphash.Bytes(digestSeeds[0], plan), maphash.Bytes(digestSeeds[1], plan)}
}

// add notes a pack that is on the broker.
func (s *shelf) add(b blob, plans [][]byte) {
	if s.packs == nil {
		s.packs, s.spots = map[string]*pack{}, map[digest]spot{}
	}
	p := &pack{blob: b}
	s.packs[b.Name] = p
	for slot, plan := range plans {
		p.bytes += len(plan)
		s.spots[digestOf(plan)] = spot{p, slot}
	}
}

// coders keeps the islands of a process from packing all at once, which would starve its heartbeats.
var coders = make(chan struct{}, cpu.Cores())

func coded[In, Out any](code func(In) (Out, error), in In) (Out, error) {
	coders <- struct{}{}
	defer func() { <-coders }()
	return code(in)
}

// shelve stores those of the plans that are new. It returns a ref for each, the packs that these count, and their spots.
func (l *Lease) shelve(ctx context.Context, by lane, plans [][]byte) (refs []ref, packs []blob, used map[spot]int, err error) {
	digests, seen := make([]digest, len(plans)), map[digest]bool{}
	var fresh [][]byte
	for k, plan := range plans {
		d := digestOf(plan)
		if digests[k] = d; l.shelf.spots[d].pack == nil {
			if err := l.borrow(ctx, d); err != nil {
				return nil, nil, nil, err
			}
		}
		if l.shelf.spots[d].pack == nil && !seen[d] {
			fresh, seen[d] = append(fresh, plan), true
		}
	}
	groups := grouped(fresh)
	blobs := make([]blob, len(groups))
	err = sideBySide(ctx, len(groups), 2, func(ctx context.Context, k int) error {
		data, err := coded(wire.Pack, groups[k])
		if err == nil {
			blobs[k], err = l.run.store.in(by).packPlain(ctx, l.run.packPrefix(l.index), data, 0)
		}
		return err
	})
	if err != nil {
		return nil, nil, nil, err
	}
	for k, b := range blobs {
		l.shelf.add(b, groups[k])
		l.sent += b.stored()
	}

	numbers, used := map[*pack]int{}, map[spot]int{}
	for k, d := range digests {
		at := l.shelf.spots[d]
		if numbers[at.pack] == 0 {
			packs = append(packs, at.pack.blob)
			numbers[at.pack] = len(packs)
		}
		refs, used[at] = append(refs, ref{numbers[at.pack], at.slot}), len(plans[k])
	}
	return refs, packs, used, nil
}

// grouped divides plans among packs.
func grouped(plans [][]byte) (groups [][][]byte) {
	room := 0
	for _, plan := range plans {
		if room <= 0 {
			groups, room = append(groups, nil), fullPack
		}
		groups[len(groups)-1], room = append(groups[len(groups)-1], plan), room-len(plan)
	}
	return groups
}

func (r *Run) packPrefix(index int) string { return r.subject("plans", index) }

// clearShelf deletes the packs that the stored record has no use for. No heir can need them, since it begins with that
// record or a later one.
func (l *Lease) clearShelf(ctx context.Context) error {
	s := &l.shelf
	used, inUse := map[spot]int{}, map[*pack]int{}
	maps.Copy(used, s.reported)
	maps.Copy(used, s.saved)
	for at, bytes := range used {
		if !at.pack.Common {
			inUse[at.pack] += bytes
		}
	}
	var dead []string
	for name, p := range s.packs {
		if inUse[p] == 0 && !p.Common {
			dead = append(dead, name)
			delete(s.packs, name)
		}
	}
	kept := worthKeeping(inUse)
	maps.DeleteFunc(s.spots, func(_ digest, at spot) bool { return !kept[at.pack] && !at.pack.Common })
	return l.deletePacks(ctx, dead, 0)
}

// worthKeeping returns the packs to which later reports and checkpoints may refer, given the bytes in use of each.
func worthKeeping(inUse map[*pack]int) map[*pack]bool {
	var stored, needed int
	for p, bytes := range inUse {
		stored, needed = stored+p.bytes, needed+bytes
	}
	packs := slices.SortedFunc(maps.Keys(inUse), func(a, b *pack) int { return cmp.Compare(inUse[b], inUse[a]) })
	if len(packs) > mostPacks {
		packs = packs[:mostPacks/2]
	}
	kept := map[*pack]bool{}
	for _, p := range packs {
		kept[p] = stored <= mostWaste*needed || p.bytes <= mostWaste*inUse[p]
	}
	return kept
}

// clearStrays deletes the packs that a lost owner stored and never came to refer to, or to delete.
func (l *Lease) clearStrays(ctx context.Context) error {
	prefix := l.run.packPrefix(l.index)
	subjects, _, err := l.run.store.list(ctx, prefix)
	if err != nil {
		return err
	}
	strays := map[string]bool{}
	for _, subject := range subjects {
		if name, _, _ := strings.Cut(strings.TrimPrefix(subject, prefix+"."), "."); l.shelf.packs[name] == nil {
			strays[name] = true
		}
	}
	// What is newer than the claim may be an heir's.
	return l.deletePacks(ctx, slices.Collect(maps.Keys(strays)), l.record.revision)
}

func (l *Lease) deletePacks(ctx context.Context, names []string, before uint64) error {
	return sideBySide(ctx, len(names), packsAtOnce, func(ctx context.Context, k int) error {
		return l.run.store.purge(ctx, l.run.packPrefix(l.index)+"."+names[k], before)
	})
}
