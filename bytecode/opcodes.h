/* The instruction set, defined once. Both engines, the listing and the analyses expand this table.
 *
 * Each row is X(NAME, a, b, c, d, e, FLAGS, "meaning"), where a to e give the role of each operand
 * (OperandRole, less its prefix). In the meanings:
 *
 *   R[x]       register x, a slot of the current frame that nothing else can reach
 *   k          the instruction's 64-bit constant
 *   place      slot c from the base b: this frame, the main frame, or the reference in R[b]
 *   element    place + (R[d] - k) * stride, where R[d] must be one of the e subscripts from k up
 *   span       two registers: a reference to some bytes, and how many there are
 *   part       the element if d is present, and else the place
 *
 * An instruction that faults has changed nothing, so running it again gives the same fault.
 * One that blocks goes on at the next instruction when it is woken. */
#ifndef PEAL_BYTECODE_OPCODES_H
#define PEAL_BYTECODE_OPCODES_H

/* clang-format off */
#define OPCODES_PRIVATE(X) \
    X(CONST,        OUT, _,  _,  _, _, 0, "R[a] = k") \
    X(MOVE,         OUT, IN, _,  _, _, 0, "R[a] = R[b]") \
    X(NEGATE,       OUT, IN, _,  _, _, 0, "R[a] = -R[b]") \
    X(ADD,          OUT, IN, IN, _, _, 0, "R[a] = R[b] + R[c]") \
    X(SUBTRACT,     OUT, IN, IN, _, _, 0, "R[a] = R[b] - R[c]") \
    X(MULTIPLY,     OUT, IN, IN, _, _, 0, "R[a] = R[b] * R[c]") \
    X(DIVIDE,       OUT, IN, IN, _, _, 0, "R[a] = R[b] / R[c]") \
    X(MODULO,       OUT, IN, IN, _, _, 0, "R[a] = R[b] mod R[c]") \
    X(ADD_K,        OUT, IN, _,  _, _, 0, "R[a] = R[b] + k") \
    X(SUBTRACT_K,   OUT, IN, _,  _, _, 0, "R[a] = R[b] - k") \
    X(MULTIPLY_K,   OUT, IN, _,  _, _, 0, "R[a] = R[b] * k") \
    X(DIVIDE_K,     OUT, IN, _,  _, _, 0, "R[a] = R[b] / k, for k > 0") \
    X(MODULO_K,     OUT, IN, _,  _, _, 0, "R[a] = R[b] mod k, for k > 0") \
    X(EQUAL,        OUT, IN, IN, _, _, 0, "R[a] = (R[b] = R[c])") \
    X(UNEQUAL,      OUT, IN, IN, _, _, 0, "R[a] = (R[b] <> R[c])") \
    X(LESS,         OUT, IN, IN, _, _, 0, "R[a] = (R[b] < R[c])") \
    X(AT_MOST,      OUT, IN, IN, _, _, 0, "R[a] = (R[b] <= R[c])") \
    X(AND,          OUT, IN, IN, _, _, 0, "R[a] = R[b] and R[c], bit by bit") \
    X(OR,           OUT, IN, IN, _, _, 0, "R[a] = R[b] or R[c], bit by bit") \
    X(XOR,          OUT, IN, IN, _, _, 0, "R[a] = R[b] xor R[c]") \
    X(COMPLEMENT,   OUT, IN, _,  _, _, 0, "R[a] = not R[b], bit by bit") \
    X(SHIFT_LEFT,   OUT, IN, IN, _, _, 0, "R[a] = R[b] shl R[c], which has been checked") \
    X(SHIFT_RIGHT,  OUT, IN, IN, _, _, 0, "R[a] = R[b] shr R[c], likewise") \
    X(ABS,          OUT, IN, _,  _, _, 0, "R[a] = abs(R[b])") \
    X(MINIMUM,      OUT, IN, IN, _, _, 0, "R[a] = min(R[b], R[c])") \
    X(MAXIMUM,      OUT, IN, IN, _, _, 0, "R[a] = max(R[b], R[c])") \
    X(CLAMP,        OUT, IN, _,  _, _, 0, "R[a] = R[b] if that is from 0 to k, and else k") \
    X(NOT,          OUT, IN, _,  _, _, 0, "R[a] = (R[b] = 0)") \
    X(ODD,          OUT, IN, _,  _, _, 0, "R[a] = odd(R[b])") \
    X(NOT_BELOW,    IN,  PIECE, _, _, _, 0, "fault if R[a] < k; any piece b says why") \
    X(NOT_ABOVE,    IN,  PIECE, _, _, _, 0, "fault if R[a] > k, likewise") \
    X(NO_CASE,      IN,  _,  _,  _, _, 0, "fault: no arm has the value R[a]") \
    X(ASSERT,       IN,  PIECE, INS, _, NUMBER, 0, "fault if R[a] = 0; e pieces from b show c")

/* Their registers hold reals, but for truths and for the integer of a conversion. */
#define OPCODES_REAL(X) \
    X(TO_REAL,       OUT, IN, _,  _, _, 0, "R[a] = the integer R[b]") \
    X(TRUNC,         OUT, IN, _,  _, _, 0, "R[a] = trunc(R[b]), which must fit") \
    X(ROUND,         OUT, IN, _,  _, _, 0, "R[a] = round(R[b]), which must fit") \
    X(NEGATE_REAL,   OUT, IN, _,  _, _, 0, "R[a] = -R[b]") \
    X(ABS_REAL,      OUT, IN, _,  _, _, 0, "R[a] = abs(R[b])") \
    X(ADD_REAL,      OUT, IN, IN, _, _, 0, "R[a] = R[b] + R[c]") \
    X(SUBTRACT_REAL, OUT, IN, IN, _, _, 0, "R[a] = R[b] - R[c]") \
    X(MULTIPLY_REAL, OUT, IN, IN, _, _, 0, "R[a] = R[b] * R[c]") \
    X(DIVIDE_REAL,   OUT, IN, IN, _, _, 0, "R[a] = R[b] / R[c], which must not be 0") \
    X(MINIMUM_REAL,  OUT, IN, IN, _, _, 0, "R[a] = R[c] if that is below R[b], else R[b]") \
    X(MAXIMUM_REAL,  OUT, IN, IN, _, _, 0, "R[a] = R[c] if that is above R[b], else R[b]") \
    X(EQUAL_REAL,    OUT, IN, IN, _, _, 0, "R[a] = (R[b] = R[c])") \
    X(UNEQUAL_REAL,  OUT, IN, IN, _, _, 0, "R[a] = (R[b] <> R[c])") \
    X(LESS_REAL,     OUT, IN, IN, _, _, 0, "R[a] = (R[b] < R[c])") \
    X(AT_MOST_REAL,  OUT, IN, IN, _, _, 0, "R[a] = (R[b] <= R[c])") \
    X(SQRT,          OUT, IN, _,  _, _, 0, "R[a] = sqrt(R[b]); fault if R[b] < 0") \
    X(LN,            OUT, IN, _,  _, _, 0, "R[a] = ln(R[b]); fault if R[b] <= 0") \
    X(EXP,           OUT, IN, _,  _, _, 0, "R[a] = exp(R[b])") \
    X(SIN,           OUT, IN, _,  _, _, 0, "R[a] = sin(R[b])") \
    X(COS,           OUT, IN, _,  _, _, 0, "R[a] = cos(R[b])") \
    X(ARCTAN,        OUT, IN, _,  _, _, 0, "R[a] = arctan(R[b])")

/* A GET or a SET moves a slot's bits, whatever kind of register it names. */
#define OPCODES_MEMORY(X) \
    X(CLEAR,           _,   _,    SLOT, _,  NUMBER, 0,      "zero e slots of this frame from c") \
    X(GET,             OUT, BASE, SLOT, _,  _,      0,      "R[a] = place") \
    X(SET,             IN,  BASE, SLOT, _,  _,      0,      "place = R[a]") \
    X(ADDRESS,         OUT, BASE, SLOT, _,  _,      0,      "R[a] = a reference to place") \
    X(GET_AT,          OUT, BASE, SLOT, IN, NUMBER, 0,      "R[a] = element") \
    X(SET_AT,          IN,  BASE, SLOT, IN, NUMBER, 0,      "element = R[a]") \
    X(ADDRESS_AT,      OUT, BASE, SLOT, IN, NUMBER, 0,      "R[a] = a reference to element") \
    X(BYTE_AT,         OUT, BASE, SLOT, IN, NUMBER, 0,      "the same, for a stride of one byte") \
    X(GET_BYTE,        OUT, BASE, SLOT, _,  _,      0,      "R[a] = the byte at place") \
    X(SET_BYTE,        IN,  BASE, SLOT, _,  _,      0,      "the byte at place = R[a]") \
    X(GET_SHARED,      OUT, BASE, SLOT, _,  _,      SWITCH, "GET, sequentially consistent") \
    X(SET_SHARED,      IN,  BASE, SLOT, _,  _,      SWITCH, "SET, likewise") \
    X(GET_SHARED_BYTE, OUT, BASE, SLOT, _,  _,      SWITCH, "GET_BYTE, likewise") \
    X(SET_SHARED_BYTE, IN,  BASE, SLOT, _,  _,      SWITCH, "SET_BYTE, likewise") \
    X(GET_SHARED_AT,   OUT, BASE, SLOT, IN, NUMBER, SWITCH, "GET_AT, likewise") \
    X(SET_SHARED_AT,   IN,  BASE, SLOT, IN, NUMBER, SWITCH, "SET_AT, likewise")

/* What an atomic statement touches is *guarded*: sync/atomic.h. In a GET, e says that it is for the
 * condition of a `when`. */
#define OPCODES_ATOMIC(X) \
    X(GET_GUARDED,      OUT, BASE, SLOT, _,  NUMBER, SWITCH, "GET_SHARED, of what is guarded") \
    X(SET_GUARDED,      IN,  BASE, SLOT, _,  _,      SWITCH, "SET_SHARED, likewise") \
    X(GET_GUARDED_BYTE, OUT, BASE, SLOT, _,  NUMBER, SWITCH, "GET_SHARED_BYTE, likewise") \
    X(SET_GUARDED_BYTE, IN,  BASE, SLOT, _,  _,      SWITCH, "SET_SHARED_BYTE, likewise") \
    X(CAS,              OUT, IN,   IN,   IN, _,      SWITCH, "R[a] = cas(what R[b] refers to, R[c], R[d])") \
    X(EXCHANGE,         OUT, IN,   IN,   _,  _,      SWITCH, "R[a] = exchange(the same, R[c])") \
    X(FETCH_ADD,        OUT, IN,   IN,   _,  _,      SWITCH, "R[a] = fetchadd(the same, R[c])") \
    X(ATOMIC,           _,   _,    _,    _,  _,      SWITCH, "begin an atomic statement") \
    X(WHEN,             _,   _,    _,    _,  _,      SWITCH, "the same, and its condition follows") \
    X(ATOMIC_END,       _,   _,    _,    _,  _,      0,      "end either") \
    X(WHEN_BLOCK,       _,   _,    _,    _,  _,      0,      "end a WHEN until it is to be tested again")

/* These touch only plain memory. A *size* is R[d] bytes, or k if d is absent. The R[e] of a
 * SUBSCRIPT or a SLICE, if present, refers to the array, for the sake of the report. */
#define OPCODES_AGGREGATE(X) \
    X(SUBSCRIPT, OUT, IN, IN,  IN, IN, 0, "R[a] = R[d] - R[b], which must be from 0 to R[c] - 1") \
    X(SLICE,     _,   _,  INS, _,  IN, 0, "fault unless first..last is in low, count: all in c") \
    X(SAME_SIZE, IN,  IN, _,   _,  _,  0, "fault unless the counts R[a] and R[b] are equal") \
    X(OFFSET,    OUT, IN, IN,  _,  _,  0, "R[a] = the reference R[b], and R[c] * k bytes on") \
    X(COPY,      IN,  IN, _,   IN, _,  0, "copy size from R[b] to R[a], which may overlap") \
    X(SAME,      OUT, IN, IN,  IN, _,  0, "R[a] = whether size at R[b] and at R[c] are equal") \
    X(ALLOCATE,  _,   _,  INS, _,  _,  0, "give its variable an extent, with the bounds in c") \
    X(RELEASE,   _,   _,  _,   _,  _,  0, "free this frame's extents")

/* So do these. Only the first piece of a FORMAT may overlap the string that it makes. Its R[d], if
 * present, refers to the variable that the string is on its way to, for the sake of the report. */
#define OPCODES_TEXT(X) \
    X(LITERAL, OUT, _,     _,   _,  _,      0, "R[a] = a reference to the literals, from byte k") \
    X(FORMAT,  IN,  PIECE, INS, IN, NUMBER, 0, "the string R[a], of room k, = as WRITE gives") \
    X(MEASURE, OUT, PIECE, INS, _,  NUMBER, 0, "R[a] = how many bytes WRITE would give") \
    X(COMPARE, OUT, _,     INS, _,  _,      0, "R[a] = -1, 0 or 1, by the order of the spans c") \
    X(FIND,    OUT, _,     INS, _,  _,      0, "R[a] = pos of the first span of c in the second")

/* Only LOOP, FOR_UP, FOR_DOWN and DISPATCH jump backward. The first three and CALL take their
 * `cost` from the budget, and the process can be pre-empted once they are done. In a LOOP, d says
 * that it has no way out, and e that it only polls. */
#define OPCODES_CONTROL(X) \
    X(JUMP,            _,     _,       JUMP, _, _,      ENDS, "go to c") \
    X(JUMP_EQUAL,      IN,    IN,      JUMP, _, _,      0,    "go to c if R[a] = R[b]") \
    X(JUMP_UNEQUAL,    IN,    IN,      JUMP, _, _,      0,    "go to c if R[a] <> R[b]") \
    X(JUMP_LESS,       IN,    IN,      JUMP, _, _,      0,    "go to c if R[a] < R[b]") \
    X(JUMP_AT_MOST,    IN,    IN,      JUMP, _, _,      0,    "go to c if R[a] <= R[b]") \
    X(JUMP_EQUAL_K,    IN,    _,       JUMP, _, _,      0,    "go to c if R[a] = k") \
    X(JUMP_UNEQUAL_K,  IN,    _,       JUMP, _, _,      0,    "go to c if R[a] <> k") \
    X(JUMP_LESS_K,     IN,    _,       JUMP, _, _,      0,    "go to c if R[a] < k") \
    X(JUMP_AT_MOST_K,  IN,    _,       JUMP, _, _,      0,    "go to c if R[a] <= k") \
    X(JUMP_GREATER_K,  IN,    _,       JUMP, _, _,      0,    "go to c if R[a] > k") \
    X(JUMP_AT_LEAST_K, IN,    _,       JUMP, _, _,      0,    "go to c if R[a] >= k") \
    X(LOOP,            _,     _,       JUMP, NUMBER, NUMBER, ENDS, "go back to c") \
    X(FOR_UP,          INOUT, IN,      JUMP, _, _,      0,    "if R[a] < R[b], add 1 and go to c") \
    X(FOR_DOWN,        INOUT, IN,      JUMP, _, _,      0,    "if R[a] > R[b], take 1, go to c") \
    X(CALL,            OUT,   ROUTINE, INS,  _, NUMBER, 0,    "R[a] = b(c), its frame e slots on") \
    X(RETURN,          IN,    _,       _,    _, _,      ENDS, "return R[a], if a is present")

#define OPCODES_PROCESSES(X) \
    X(COBEGIN,  _,   _,       _,    _,  _,   0,      "begin a team of processes") \
    X(LAUNCH,   _,   ROUTINE, INS,  IN, INS, 0,      "add b(c): priority R[d], enrolled in e") \
    X(COEND,    _,   _,       _,    _,  _,   SWITCH, "start the team and wait for its end") \
    X(DISBAND,  _,   _,       _,    _,  _,   0,      "free the team; follows COEND") \
    X(END,      _,   _,       _,    _,  _,   LAST,   "end this process, leaving what it is in") \
    X(STOP_ALL, _,   _,       _,    _,  _,   SWITCH, "stopconcurrency") \
    X(GIVE_WAY, _,   _,       _,    _,  _,   SWITCH, "switch") \
    X(ACTIVE,   OUT, _,       _,    _,  _,   SWITCH, "R[a] = activeinsystem") \
    X(READY,    OUT, _,       _,    _,  _,   SWITCH, "R[a] = readyinsystem") \
    X(WORKERS,  OUT, _,       _,    _,  _,   0,      "R[a] = workers") \
    X(RANDOM,   OUT, _,       _,    _,  _,   SWITCH, "R[a] = random mod k, for 0 < k <= 2^31") \
    X(NOT_MAIN, _,   _,       _,    _,  _,   0,      "fault in the main program (--std 1984)") \
    X(CLOCK,    OUT, _,       _,    _,  _,   SWITCH, "R[a] = clock") \
    X(DELAY,    IN,  _,       SLOT, _,  _,   SWITCH, "delay(R[a]), with a timer at c") \
    X(ME,       OUT, _,       _,    _,  _,   0,      "R[a] = me") \
    X(SUSPEND,  _,   _,       _,    _,  _,   SWITCH, "suspendme") \
    X(RESUME,   IN,  _,       _,    _,  _,   SWITCH, "makeready(R[a])") \
    X(TRANSFER, IN,  _,       _,    _,  _,   SWITCH, "transfer(R[a])")

/* In WAIT and SIGNAL, k tells the fields of a variable apart: it is the semaphore's slot there, if
 * each subscript were the first. In AWAIT_AGAIN, e says that the test which failed would fail for any
 * other process too. In ENTER, e says that the call may wait. */
#define OPCODES_SYNC(X) \
    X(WAIT,         IN,  _,       _,      _,  _,      SWITCH, "wait on the variable R[a] refers to") \
    X(SIGNAL,       IN,  _,       _,      _,  NUMBER, SWITCH, "signal it; e if it is a binarysem") \
    X(ENTER,        SLOT, BASE,  SLOT, MONITOR, NUMBER, SWITCH, "enter the monitor at place; hold at a") \
    X(LEAVE,        SLOT, BASE,  SLOT, MONITOR, _, SWITCH, "undo that") \
    X(QWAIT,        IN,  BASE,   SLOT, IN, NUMBER, SWITCH, "part.qpwait(R[a]), or qwait") \
    X(QSIGNAL,      _,   BASE,   SLOT, IN, NUMBER, SWITCH, "part.qsignal") \
    X(QSIGNAL_ALL,  _,   BASE,   SLOT, IN, NUMBER, SWITCH, "part.qsignalall") \
    X(QLENGTH,      OUT, BASE,   SLOT, IN, NUMBER, 0,      "R[a] = part.qlength") \
    X(AWAIT,        _,   BASE,   SLOT, _,  _,      SWITCH, "release place until it is re-tested") \
    X(AWAIT_AGAIN,  _,   BASE,   SLOT, _,  NUMBER, SWITCH, "release it again; its AWAIT is k back") \
    X(AWAIT_OVER,   _,   BASE,   SLOT, _,  _,      0,      "the re-test passed") \
    X(SAVE,      NUMBER, BASE,   SLOT, IN, NUMBER, SWITCH, "save a slots of part, or a char if 0") \
    X(SAVE_OTHERS,  _,   BASE,   SLOT, _,  _,      SWITCH, "save the monitors held besides place") \
    X(RESTORE,      _,   BASE,   SLOT, _,  _,      SWITCH, "write back the saves made in place") \
    X(FORGET,       _,   _,      _,    _,  _,      0,      "drop them if this call is outermost") \
    X(FORGET_GOING, _,   _,      _,    _,  NUMBER, 0,      "drop saves of locals; e: of callers'") \
    X(CALL_ENTRY,   IN,  BASE,   SLOT, INS, _,     SWITCH, "call place(d), with priority R[a]") \
    X(TRY_ENTRY,    IN,  BASE,   SLOT, INS, IN,    SWITCH, "the same within R[e] ms; timer at k") \
    X(JUMP_REFUSED, _,   _,      JUMP, _,  SLOT,   0,      "go to c if TRY_ENTRY e timed out") \
    X(COUNT_CALLERS, OUT, IN,    _,    _,  _,      SWITCH, "R[a] = count, of the entry R[b]") \
    X(MARK,         OUT, _,      _,    _,  _,      0,      "R[a] = how many processes have ended") \
    X(GATHER,       _,   SELECT, _,    _,  _,      0,      "start on its options") \
    X(OFFER,        IN,  SELECT, INS,  NUMBER, _,  0,      "add d on R[a]; c: message, counters") \
    X(SELECT,       _,   SELECT, INS,  _,  _,      SWITCH, "choose an option; reads only c") \
    X(DISPATCH,     _,   SELECT, _,    _,  _,      ENDS,   "go to the choice; follows SELECT") \
    X(CHOSEN,       IN,  SELECT, OUTS, _,  _,      0,      "c = message, counters; a whole to R[a]") \
    X(ACCEPT,       _,   _,      OUTS, _,  _,      0,      "copy the caller's arguments to c") \
    X(REPLY,        _,   _,      _,    _,  _,      SWITCH, "end the innermost rendezvous") \
    X(EVENT_SYNC,   IN,  _,       _,      _,  _,      SWITCH, "sync on the event R[a] refers to") \
    X(EVENT_ARRIVE, IN,  _,       _,      _,  _,      SWITCH, "arrive at it") \
    X(EVENT_AWAIT,  IN,  _,       _,      _,  _,      SWITCH, "await it") \
    X(EVENT_RESIGN, IN,  _,       _,      _,  _,      SWITCH, "resign from it")

/* R[b] refers to a channel of capacity d, and e is room for an offer. A *whole* is k slots, to which
 * R[a] refers. A receive that finds the channel closed goes to c, or faults if that is absent. */
#define OPCODES_CHANNELS(X) \
    X(SEND,           IN,  IN, _,    NUMBER, SLOT, SWITCH, "send R[a]") \
    X(SEND_WHOLE,     IN,  IN, _,    NUMBER, SLOT, SWITCH, "send a whole, of size k") \
    X(RECEIVE,        OUT, IN, JUMP, NUMBER, SLOT, SWITCH, "receive R[a]") \
    X(RECEIVE_WHOLE,  IN,  IN, JUMP, NUMBER, SLOT, SWITCH, "receive a whole, of size k") \
    X(CLOSE,          _,   IN, _,    _,      _,    SWITCH, "close it") \
    X(COUNT_MESSAGES, OUT, IN, _,    _,      _,    SWITCH, "R[a] = its length")

/* In all that take input, e holds READ_FIRST and READ_LAST for the ends of one statement. */
#define OPCODES_IO(X) \
    X(READ_NUMBER,    OUT, _,     _,   _, NUMBER, SWITCH, "R[a] = the next integer of the input") \
    X(READ_REAL,      OUT, _,     _,   _, NUMBER, SWITCH, "R[a] = the next real") \
    X(READ_BYTE,      OUT, _,     _,   _, NUMBER, SWITCH, "R[a] = the next byte; line end: 32") \
    X(READ_CHAR,      OUT, _,     _,   _, NUMBER, SWITCH, "R[a] = the next byte; line end: 10") \
    X(READ_TEXT,      IN,  _,     _,   _, NUMBER, SWITCH, "read the string at R[a], of room k") \
    X(READ_BLOCK,     OUT, IN,    IN,  _, NUMBER, SWITCH, "read R[c] bytes to R[b]; R[a] came") \
    X(READ_LINE,      _,   _,     _,   _, NUMBER, SWITCH, "drop the rest of the input line") \
    X(AT_EOF,         OUT, _,     _,   _, NUMBER, SWITCH, "R[a] = eof") \
    X(AT_EOLN,        OUT, _,     _,   _, NUMBER, SWITCH, "R[a] = eoln") \
    X(SEEK_EOF,       OUT, _,     _,   _, NUMBER, SWITCH, "R[a] = seekeof") \
    X(WRITE,          _,   PIECE, INS, _, NUMBER, SWITCH, "write e pieces from b, with values c") \
    X(HALT,           _,   PIECE, INS, _, NUMBER, LAST,   "the same, then end the program") \
    X(DUMP_STACK,     _,   _,     _,   _, _,      SWITCH, "stackdump") \
    X(DUMP_PROCESSES, _,   _,     _,   _, _,      SWITCH, "print every process's state ($M+)")

#define OPCODES(X) \
    OPCODES_PRIVATE(X) OPCODES_REAL(X) OPCODES_MEMORY(X) OPCODES_ATOMIC(X) \
    OPCODES_AGGREGATE(X) OPCODES_TEXT(X) \
    OPCODES_CONTROL(X) OPCODES_PROCESSES(X) OPCODES_SYNC(X) OPCODES_CHANNELS(X) OPCODES_IO(X)
/* clang-format on */

typedef enum {
#define X(name, ...) OP_##name,
    OPCODES(X)
#undef X
        OP_COUNT
} Opcode;

typedef enum {
    ROLE__,       /* unused */
    ROLE_IN,      /* a register that is read, or ABSENT where the meaning allows */
    ROLE_OUT,     /* a register that is written, or ABSENT where the meaning allows */
    ROLE_INOUT,   /* a register that is read and written */
    ROLE_INS,     /* a list of registers that are read */
    ROLE_OUTS,    /* a list of slots that are written */
    ROLE_BASE,    /* BASE_FRAME, BASE_GLOBAL, or a register that holds a reference */
    ROLE_SLOT,    /* an offset in a frame that is no register */
    ROLE_JUMP,    /* an index into Program.code */
    ROLE_NUMBER,  /* a plain number */
    ROLE_ROUTINE, /* this and the rest index the Program table of the same name */
    ROLE_MONITOR,
    ROLE_SELECT,
    ROLE_PIECE,
} OperandRole;

enum {
    OPFLAG_0 = 0,
    OPFLAG_SWITCH = 1, /* other processes can see it, so a seeded run may switch just before it */
    OPFLAG_ENDS = 2,   /* control never falls through to the next instruction */
    OPFLAG_LAST = OPFLAG_SWITCH | OPFLAG_ENDS,
};

enum { OPERAND_COUNT = 5 };

typedef struct {
    const char *name;
    const char *meaning;
    OperandRole roles[OPERAND_COUNT];
    unsigned flags;
} OpcodeInfo;

extern const OpcodeInfo opcode_info[OP_COUNT];

#endif
