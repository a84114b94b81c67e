package search

// Team is an island's place among those that work on common plans. An island on its own has rank 0 in a team of 1.
type Team struct {
	Rank, Size int
	// Interval is the number of iterations in an epoch.
	Interval int
	// InStep says that the run is sync: right after Share of one epoch, Combine gets the news of the epoch before
	// from every teammate, by rising rank. Otherwise it gets whatever has come.
	InStep bool
	// Seed is the same for all members, and differs between teams.
	Seed uint64
}

// Teamwork is an Algorithm that can share its work out. It is used only in a team of two or more.
type Teamwork interface {
	// Share ends an epoch, counted from 1, and returns the news for all teammates, which may be empty.
	Share(epoch int) []byte
	// Combine takes over what helps from a teammate's news, which may be damaged or false, and must not be changed.
	Combine(rank, epoch int, news []byte)
}

// Star is an Algorithm whose team works through its first member. That one and each of the others send each other a
// letter in every epoch, which may be empty. Only the first holds a front worth migrating.
type Star interface {
	// Read takes in a member's letter, which may be damaged or false, and must not be changed.
	Read(rank int, letter []byte)
	// Letters ends an epoch, and returns the letter for each member, by rank.
	Letters() [][]byte
}
