"""The kernel's functions, variables and types that the commands know by name.

kernel.py knows the fields of its structures. Nothing depends on a line number or on a function's
body, so the commands also work on a kernel whose functions a student has written.
"""

# Functions on the way of a fault.
PAGE_FAULT_STUB = "trap_stub_14"
FAULT_TAKE = "fault_take"
FAULT_HANDLE = "fault_handle"
FILL_PAGE = "fill_page"
SWAP_IN = "swap_in"
COPY_ON_WRITE = "copy_on_write"
FRAME_GET = "frame_get"
CHOOSE_VICTIM = "choose_victim"
EVICT = "evict"
READ_IN = "read_in"
FILL_FROM_FILE = "fill_from_file"
FILL_CACHE_PAGE = "fill_cache_page"
FILL_WITH_ZEROS = "fill_with_zeros"
COPY_PAGE = "copy_page"
PAGE_MAP = "page_map"
ALLOW_WRITES = "pte_allow_writes"
REFUSE_ACCESS = "refuse_access"
OUT_OF_MEMORY = "out_of_memory"

# Other functions.
KERNEL_MAIN = "kernel_main"
TRAP_STUB_PREFIX = "trap_stub_"
TRAP_ENTER = "trap_enter"  # it follows the last stub
TRAP_IRET = "trap_iret"
TRAP_ENTRY_FILE = "arch/trap_entry.S"
SCHEDULE = "schedule"  # the running thread is about to give up the CPU
CONTEXT_SWITCH = "context_switch"  # current_thread is already the new one
PROGRAM_STARTS = "trap_frame_init"  # exec has just recorded the new program
TRAP_COPY = "trap_copy"  # by which the kernel reaches user memory
PTE_HELPER_PREFIX = "pte_"
SIGNAL_FORCE = "signal_force"  # the process will die of this signal
PROCESS_EXIT = "process_exit"
PANIC = "panic_at"
REPORT_OUTCOME = "report_outcome"
POWER_OFF = "power_off"
REPLAY_NEXT = "replay_next"
REPLAY_FINISH = "run_finish"

# Variables.
CURRENT_THREAD = "current_thread"
PROCESS_LIST = "process_list"
SPACES = "spaces"
GLOBAL_POOL = "global_pool"
FRAME_TABLE = "frame_table"
FRAME_TABLE_SIZE = "frame_table_size"
FRAME_LIMIT = "frame_limit"
FRAMES_IN = "frames_in"
SLOT_TABLE = "slot_table"
SLOT_COUNT = "slot_count"
FREE_SLOT_COUNT = "free_slot_count"
RAMDISK = "'kernel/dev/disk.c'::blocks"

# Variables that a kernel may lack, since most belong to extras.
IS_REPLAYING = "is_replaying"
REPLAY_RUN = "run"
USAGE_OFFSET = "usages_of_offset"
MARKS = "debugger_marks"
INODES = "inodes"
BLOCK_WRITES = "block_writes"
QUEUES = {"released_pool": "released", "buffer_pool": "buffered", "locked_pool": "locked"}

# Counters.
FAULTS = "faults"
ZERO_FILLS = "zero_fills"
FILE_READS = "file_reads"
SWAP_INS = "swap_ins"
SWAP_OUTS = "swap_outs"
COW_COPIES = "cow_copies"
COW_TAKEOVERS = "cow_takeovers"
EVICTIONS = "evictions"

# Types.
VIRTUAL_ADDRESS_TYPE = "vaddr_t"
ENTRY_TYPE = "pte_t"
ENTRY_KIND_TYPE = "pte_kind"
