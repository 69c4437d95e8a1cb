"""The numbers that tune the exact method. None changes a complete front; with a gap, other points may be returned.

*Work* is counted, so that a run repeats exactly: a node of a listing, a state of a merge, or a row of a table. A unit
takes some tens of nanoseconds. Kernels freeze the numbers that they use when they compile, and an edit recompiles them.
"""

# --- Memory ---
# Bytes for the points and their packed solutions. Their copies take as much again.
MAX_FRONT_BYTES = 1_000_000_000
# Bytes for `Front.solutions` with `all_solutions`: one for each item of each solution, and 100 for its point.
MAX_SOLUTION_BYTES = 2_000_000_000
# Open corners of three or more criteria.
MAX_ZONES = 12_000_000
# Rows of one band's table, or states of its merge. This keeps a thread under about half a gigabyte.
MAX_TABLE_ROWS = 8_000_000

# --- Presolve ---
# Options of a cluster of linked items that becomes one choice, and choices in a row that may be joined.
MAX_OPTIONS = 128
MAX_JOINED = 16
# Items in a set of alternatives that becomes one choice.
MAX_SET = 4000
# Prices may need to be far larger than scores. Directions leave them up to this factor of room, while the totals times
# that factor stay below the second number.
MAX_HEADROOM = 2**10
ROOMY_TOTAL = 2**40
# Rows that are visited even when time is up, so that a small problem always gets a front and a gap. Joining one
# takes up to a quarter of a millisecond, and a time limit must hold within a second.
QUICK_VISITS = 1_000

# --- First points ---
# Steps between the directions that a linear program prices, by the number of criteria; two for more criteria.
ANCHOR_STEPS = {2: 8, 3: 4}
# Directions that are interpolated from one of those to the next.
MAX_BETWEEN = 8
# Entries times rows of the linear programs that are solved even when time is up.
QUICK_PROGRAM = 10**7
# Items, summed over the directions, that are filled in greedily even when time is up.
QUICK_FILLING = 20_000

# --- Merging ---
# States after which the merge is given up, and bytes for them. Their candidates take a few times as much.
MAX_STATES = 1_000_000
MAX_STATE_BYTES = 150_000_000
# Candidates that are added before the next filter, which cannot be interrupted.
MERGED_AT_ONCE = 100_000
# The work that stands for filtering one state, by the number of criteria; and for sorting it by its rooms.
WORK_PER_STATE = {1: 3, 2: 3, 3: 6, 4: 25, 5: 60, 6: 120}
WORK_FOR_ROOMS = 4
# The work that stands for the Python around one filter, and how many times more that is with open rows.
WORK_PER_MERGE = 2_000
MORE_FOR_ROOMS = 50
# It is also given up if the states leave the open rows more different rooms than this: few then dominate each other.
MAX_ROOMS = 3_000
# Its credit for each unit of the other steps' work; and at the start if no row is open, for two criteria and for more.
MERGE_SHARE = 1
MERGE_HEAD_START = (5_000_000, 100_000_000)

# --- Bands ---
# A band is given up after this work, and this much more for each of its corners. Both double whenever branching leaves
# a corner open, up to the limits. Guesses, branching and sweeps get their work in proportion.
BAND_WORK = 300_000
CORNER_WORK = 20_000
MAX_BAND_WORK = 2**40
MAX_CORNER_WORK = 2**36
# Points after which a listed band of two criteria, or branching, stops. It goes on when they have made it shallower.
MAX_FOUND = 100_000
# Nodes that each solution earns a band, when every equivalent solution is wanted.
NODES_PER_EQUIVALENT = 100
# A weight is heavy beyond this many times the mean. With two criteria, one row, no gap and no heavy weight, branching
# has nothing to fix, and a band gets BRANCHING_SHARE times its work.
HEAVY = 4

# --- Corners of two criteria ---
# Choices in the first cores, and the factor by which cores and thickness grow from round to round.
FIRST_CORE_OF_STAIRS = 12
GROWTH_OF_STAIRS = 1.5
# The first bands are this many typical items thick, divided by the number of choices.
FIRST_THICKNESS = 4
# One band serves a stretch of the front while its curve adds at most this share to the band's depth.
MAX_BULGE = 0.3
# Open corners at which they are compared with every band that was ever searched.
FEW_CORNERS = 10

# --- Corners of three or more criteria ---
# Choices in the first cores, and the factor by which they grow.
FIRST_CORE_OF_ZONES = 8
GROWTH_OF_ZONES = 1.35
# Cores do not grow after a round that found this many points, and a tenth of all: deeper bands would find poor ones.
MANY_POINTS = 5000
# Points after which a band stops, beyond one for each corner. It does not filter what it finds, so that is soon.
MAX_FOUND_IN_ZONES = 20
# With more choices than this, a gap spares most points.
CHOICES_FOR_SPARING = 70
# Points after which a band then stops.
MAX_FOUND_FOR_GAP = 8
# Bands get this many times less work than with two criteria: branching on their corners in groups soon does better.
LESS_WORK_FOR_ZONES = 60
# The work that stands for bringing one open corner up to date.
WORK_PER_ZONE = 40
# Directions in the grid, and entries times rows for pricing them all.
MAX_GRID = 20_000
MAX_GRID_WORK = 2e8
# The same for the grid that replaces it after a stop, and for one batch of a survey.
QUICK_GRID_WORK = 5_000_000
# Choices whose losses show how dense the losses are in a direction.
SAMPLED_CHOICES = 24
# Pairs of a deep corner and a direction that are compared in the first batch, and in the largest.
FIRST_SCANS = 1_000_000
MAX_SCANS = 30_000_000
# A corner was stuck if the best direction makes its band this many times smaller.
STUCK = 2
# Points in a leaf of a k-d tree.
LEAF = 8

# --- Guessing ---
# Choices in the core of a guess.
GUESSED_CORE = 18
# Guessing all round pays with more rows and choices than these. It tries this many directions in turn.
FEW_ROWS = 3
FEW_CHOICES = 500
GUESSES = (64, 256, 1024)

# --- Blocks ---
# A block has at most this share of the columns.
MAX_BLOCK_SHARE = 0.5
# Rows that may link blocks, with one for each choice that spans several. With more, hardly an option is dominated.
MAX_LINKS = 5
# The listing of a block is given up after this work or this many selections, or if this many are undominated.
BLOCK_WORK = 300_000
MAX_SELECTIONS = 20_000
MAX_BLOCK_OPTIONS = 2000
# The band's depth is then halved, at most this often.
BLOCK_HALVINGS = 3
# The work that stands for the Python around one listing.
WORK_PER_LISTING = 2000
# The search among the blocks' options may do this many times a band's work.
BLOCK_SHARE = 4
# While blocks succeed, the bands before them get this many times less work.
LESS_WORK_FOR_BLOCKS = 16

# --- Needs ---
# States of one band of a forest, or work for one corner of a network. It doubles up to the limit; then HiGHS goes on.
NEEDS_WORK = 1_000_000
MAX_NEEDS_WORK = 8_000_000
# With one criterion a network gets this work for each link, which takes about as long as HiGHS does at the least.
WORK_PER_LINK = 1_500
# The corners of a network are shared out in about this many stretches, unless they have fewer corners than the second.
STRETCHES = 8
MIN_STRETCH = 4
# Directions that one branch tries, and the factor by which it first turns. The factor is squared at each turn.
MAX_TURNS = 12
FIRST_TURN = 1.1
# A window is split when its deepest corner lies this many times as deep as its middle one.
UNEVEN_WINDOW = 3
# Columns that are visited in the attempt to fix one.
MAX_PROBED = 30

# --- Branching ---
# Branching on a failed band may do this many times its work.
BRANCHING_SHARE = 30
# Work for one attempt to search a branch as a band. It grows with a band's work, up to the limit.
ATTEMPT_WORK = 200_000
MAX_ATTEMPT_WORK = 4_000_000
# With several rows, listings give way to branching sooner: by the square of this over the choices, up to the limit.
# On larger problems pricing costs too much.
MANY_CHOICES = 800
MAX_THRIFT = 64
# Points after which branching leaves a corner of three or more criteria.
MAX_FOUND_IN_CORNER = 30
# Sets of flips up to which a branch is first tried as a band, and the steps in which those are counted.
FIRST_BRANCH_SIZE = 1e6
COUNTING_STEPS = 24
# The top of a branch that is too large is searched as a band this many times smaller than the limit.
PROBE = 30
# A stretch of corners is split in two when its deepest lies this many times as deep as its middle one.
UNEVEN = 1.5
# Corners of three or more criteria that are branched on together.
MAX_GROUP = 256
# A corner rides along in a branch while it lies at most this share deeper than the one for which that is priced.
RIDING = 0.2

# --- The ladder ---
# Work in hard rounds after which the ladder starts, and its work for each further unit of theirs. At the lower share
# for one row, it starts later in proportion.
WORK_BEFORE_LADDER = 3_000_000
LADDER_SHARE = 3.0
# A round that finds a point for less work than this is not hard: the front will soon be complete.
# That excuse ends when the search has done the second amount.
WORK_PER_POINT = 4_000
LONG_SEARCH = 30_000_000
# With three or more criteria, a gap above this makes a round hard although no band failed.
HOLE = 0.05
# With one row, holes are rare and the front is soon complete.
LADDER_SHARE_FOR_ONE_ROW = 0.5
# The first gap that it proves. Each further one is half as large, down to the second number.
FIRST_LIFT = 0.16
LAST_LIFT = 0.008
# With `max_gap` it ends at this many times that: nearer rungs would do the search's own work twice.
LIFT_OVER_GAP = 4
# Work for one lifted corner, which doubles after a pass that leaves one open; and for a batch of them.
LIFTED_WORK = 200_000
LIFTED_BATCH_WORK = 20_000_000

# --- HiGHS ---
# A problem has many small rules if it has more rows than this, of whose entries at most this share are not zero.
# HiGHS then takes every corner, if its proofs count.
MANY_ROWS = 60
SPARSE = 0.25
# It is also asked in the middle of the widest hole, if that is higher than this share of the front.
WIDE_HOLE = 1 / 20
# Beyond this many such rows, or this many entries, the dense model is not built at all, and HiGHS alone searches.
MAX_SPARSE_ROWS = 200
MAX_SPARSE_ENTRIES = 2_000_000
# Entries of the largest dense model, which `all_solutions` needs whatever the rows are.
MAX_DENSE_ENTRIES = 50_000_000
# With several criteria it is asked only if there are this many sparse rows, or this many rows on quantities.
ROWS_FOR_ASKING = 3
# Where it is eager, its first turn comes after this work for each item, divided by the number of rows and FEW_ROWS
# more. On a plain knapsack that is about a quarter of what it takes. Each further row suits it better, and us worse.
WORK_BEFORE_HIGHS = 40_000
# Elsewhere it comes once our rounds were dearer than its programs by this much, at first at the second for each.
WORK_BEFORE_ASKING = 30_000_000
WORK_FOR_A_CORNER = 2_000_000
# It then gets this many times the work by which our rounds were dearer than its programs.
HIGHS_SHARE = 8
# A tick is one of its callbacks. The work for one, the ticks for starting a program, and the least in a turn.
WORK_PER_TICK = 20_000
TICKS_TO_START = 40
LEAST_TICKS = 200
# Unless it leads: the corners that it considers in a turn, and the nodes after which it gives up on one.
MAX_ASKED = 2_000
NODES_FOR_A_CORNER = 5_000
# When a solution is filled up, an item that did not fit is tried again after one that shares a row this short.
LINK_LENGTH = 8
# With `max_gap`, steps between the linear programs of two criteria, which come before any corner is asked.
MAX_RELAXATIONS = 32
# With one criterion, bands start with this many times less work, so that HiGHS is not kept waiting.
LESS_WORK_FOR_ONE = 16
# Work for a band in the last round after HiGHS has ended, which may still give a proof of our own.
LAST_BAND_WORK = 50_000

# --- Threads ---
# Less work than this is not worth handing to another thread.
MIN_TASK_WORK = 15_000
# Tasks for each thread, so that none waits for long at the end of a round.
TASKS_PER_THREAD = 8
# A round with fewer heavy bands than this divides them.
MIN_TASKS = 4

# --- Conflicts ---
# Seconds for naming the rules that conflict, and the share of what is left that one trial may take.
CONFLICT_SECONDS = 10.0
TRIAL_SHARE = 0.25
