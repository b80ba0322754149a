// The evaluator for any attribute grammar that is not circular. It makes a task of each statement
// at each node of the tree, sorts the tasks by what they need (task_order.h), and hands them to the
// generated code one by one. Time and memory are linear in the tree.
#ifndef ANOA_RUNTIME_TASKS_H
#define ANOA_RUNTIME_TASKS_H

#include "../../tree.h"
#include "../support/arena.h"
#include "../support/check.h"
#include "task_order.h"
#include "value.h"

namespace anoa::rt {

struct AttributeType {
  std::size_t size;
  std::size_t alignment;
  void (*create)(void*);
  void (*destroy)(void*);
  /// Some task waits for its readers.
  bool is_watched;
};

template <class T> constexpr AttributeType attribute_type(bool is_watched) {
  return {sizeof(Value<T>), alignof(Value<T>), [](void* place) { ::new (place) Value<T>; },
          [](void* value) { static_cast<Value<T>*>(value)->~Value(); }, is_watched};
}

/// Each rule is a nondeterministic automaton over the children of its nodes.
struct TaskTables {
  struct Rule {
    std::uint32_t initial;
    /// Indices into `code`, here and in an arc.
    std::uint32_t code;
  };
  struct Arc {
    /// As in a TreeNode. `no_child` leaves the rule.
    std::uint32_t symbol;
    std::uint32_t target;
    std::uint32_t code;
  };

  const Rule* rules;
  /// Of each state, and then the number of arcs.
  const std::uint32_t* first_arc;
  const Arc* arcs;
  const Instruction* code;
  const AttributeType* attributes;
  std::uint32_t state_count;
  std::uint32_t point_count;
  /// If not `none`, action `first_show + a` runs for each value of attribute a.
  std::uint32_t first_show;
};

class Operands {
public:
  Operands(void* const* cells, const TreeNode* at, const char* input)
      : node(at), cells_(cells), text_(input) {}

  template <class T> Value<T>& value(std::size_t index) const {
    return *static_cast<Value<T>*>(cells_[index]);
  }
  std::string_view text(std::size_t index) const {
    const TreeNode* match = *static_cast<const TreeNode* const*>(cells_[index]);
    return {text_ + match->begin, match->end - match->begin};
  }

  const TreeNode* node;

private:
  void* const* cells_;
  const char* text_;
};

/// Attribute values, which never move, and matches.
class Cells {
public:
  explicit Cells(const AttributeType* types) : types_(types) {}
  Cells(const Cells&) = delete;
  Cells& operator=(const Cells&) = delete;
  ~Cells() { destroy(0, size()); }

  std::uint32_t size() const { return static_cast<std::uint32_t>(cells_.size()); }
  void* operator[](std::uint32_t cell) const { return cells_[cell].data; }

  /// Room for a pointer to a node if `attribute` is none.
  std::uint32_t add(std::uint32_t attribute) {
    const AttributeType* type = attribute == none ? nullptr : &types_[attribute];
    void* data = type ? arena_.allocate(type->size, type->alignment)
                      // NOLINTNEXTLINE(bugprone-sizeof-expression): the size of a pointer is meant
                      : arena_.allocate(sizeof type, sizeof type);
    cells_.push({data, type});
    if (type)
      type->create(data);
    return size() - 1;
  }

  void destroy(std::uint32_t begin, std::uint32_t end) {
    for (; end > begin; --end)
      if (const AttributeType* type = std::exchange(cells_[end - 1].type, nullptr))
        type->destroy(cells_[end - 1].data);
  }

private:
  struct Cell {
    void* data;
    const AttributeType* type;
  };

  const AttributeType* types_;
  Arena arena_;
  Buffer<Cell> cells_;
};

class TaskGraph {
public:
  TaskGraph(const TaskTables& tables, const Tree& tree, std::string_view text)
      : tables_(tables), nodes_(raw_nodes(tree)), text_(text.data()), cells_(tables.attributes),
        child_(static_cast<std::uint32_t>(tree.size() - 1)) {
    states_.zero(tree.size());
    points_.zero(tables.point_count);
    last_reached_.zero(tables.state_count);
    states_[child_] = {0, none, 1, 0, 0};
  }

  /// Call it for each attribute of the root in turn, the inherited ones first.
  template <class T> Value<T>& root_attribute(std::uint32_t attribute) {
    pass(none, attribute);
    return *static_cast<Value<T>*>(cells_[ports_.back().cell]);
  }

  /// `act(action, operands)` runs a task, and is false to stop.
  template <class Act> bool run(Act act) {
    for (std::uint32_t id : plan()) {
      const Task& task = tasks_[id];
      if (task.action == none)
        continue;
      if (!act(task.action, Operands(operands_.begin() + task.operands, nodes_ + task.node, text_)))
        return false;
      finish(task.node);
    }
    return true;
  }

private:
  struct Task {
    std::uint32_t action;
    std::uint32_t operands;
    std::uint32_t node;
  };
  /// What a parent and a child share of one attribute.
  struct Port {
    std::uint32_t cell;
    std::uint32_t complete;
    std::uint32_t released;
  };
  struct NodeState {
    std::uint32_t ports;
    std::uint32_t parent;
    /// Its tasks and children that have not finished; 0 if the node is not evaluated.
    std::uint32_t pending;
    /// The values that it owns. Others may point into them, so they last until it has finished.
    std::uint32_t cells_begin;
    std::uint32_t cells_end;
  };
  /// A point names nothing unless it was set for the node at hand.
  struct Point {
    std::uint32_t node_after;
    std::uint32_t value;
  };
  struct Move {
    std::uint32_t arc;
    std::uint32_t previous;
  };

  TaskOrder::List plan() {
    // In post-order, going backwards comes to each parent before its children.
    for (node_ = static_cast<std::uint32_t>(states_.size()); node_-- > 0;)
      if (states_[node_].pending != 0)
        expand();
    for (std::uint32_t node = 0; node < states_.size(); ++node)
      if (states_[node].pending != 0)
        finish(node);
    TaskOrder sorter = static_cast<TaskOrder&&>(order_);
    return sorter.sort(states_.size());
  }

  void finish(std::uint32_t node) {
    for (; node != none && --states_[node].pending == 0; node = states_[node].parent)
      cells_.destroy(states_[node].cells_begin, states_[node].cells_end);
  }

  void expand() {
    const TreeNode* node = nodes_ + node_;
    children_.truncate(0);
    for (std::uint32_t back = 1; back < node->size; back += (node - back)->size)
      children_.push(node_ - back);
    const TaskTables::Rule& rule = tables_.rules[node->number()];
    find_path(rule.initial);

    states_[node_].cells_begin = cells_.size();
    execute(rule.code);
    while (!path_.empty()) {
      // A task stands just before the first node of the child that follows it.
      child_ = children_.empty() ? none : children_.pop();
      position_ = child_ == none ? node_ : child_ + 1 - nodes_[child_].size;
      execute(tables_.arcs[path_.pop()].code);
    }
    states_[node_].cells_end = cells_.size();
  }

  /// Follows all paths at once, and leaves the arcs of one that matches in `path_`, last first.
  void find_path(std::uint32_t initial) {
    moves_.truncate(0);
    moves_.push({none, none});
    std::uint32_t move = 0;
    for (std::size_t left = children_.size() + 1; left-- > 0;) {
      std::uint32_t symbol = left == 0 ? TreeNode::no_child : nodes_[children_[left - 1]].symbol;
      ++clock_;
      for (std::size_t end = moves_.size(); move < end; ++move) {
        std::uint32_t state = move == 0 ? initial : tables_.arcs[moves_[move].arc].target;
        for (std::uint32_t arc = tables_.first_arc[state]; arc < tables_.first_arc[state + 1];
             ++arc)
          if (tables_.arcs[arc].symbol == symbol &&
              std::exchange(last_reached_[tables_.arcs[arc].target], clock_) != clock_)
            moves_.push({arc, move});
      }
    }
    // The tree fits the grammar, so some path has come to the end.
    ANOA_ASSERT(move < moves_.size());
    for (; move != 0; move = moves_[move].previous)
      path_.push(moves_[move].arc);
  }

  void execute(std::uint32_t start) {
    for (const Instruction* next = tables_.code + start;; ++next) {
      auto [op, a, b] = *next;
      switch (op) {
      case Op::start: set(task_point, add_task(a, static_cast<Timing>(b))); break;
      case Op::chain: order_.set_chains(get(task_point), a); break;
      case Op::link:
        if (is_promise(a) || get(a) != none)
          order_.link(task_at(a), task_at(b));
        break;
      case Op::become: set(a, get(task_point)); break;
      case Op::forget: set(a, none); break;
      case Op::operand: operands_.push(cells_[cell_of(a, b)]); break;
      case Op::locate_self: ::new (cells_[cell_of(a, none)]) auto(nodes_ + node_); break;
      case Op::locate_child: ::new (cells_[cell_of(a, none)]) auto(nodes_ + child_); break;
      case Op::enter:
        states_[child_] = {static_cast<std::uint32_t>(ports_.size()), node_, 1, 0, 0};
        ++states_[node_].pending;
        break;
      case Op::pass: pass(a, b); break;
      case Op::bind: bind(a, ports_[states_[node_].ports + b]); break;
      case Op::stop: return;
      }
    }
  }

  std::uint32_t get(std::uint32_t at) const {
    return points_[at].node_after == node_ + 1 ? points_[at].value : none;
  }
  std::uint32_t set(std::uint32_t at, std::uint32_t value) {
    ANOA_ASSERT(at < tables_.point_count);
    points_[at] = {node_ + 1, value};
    return value;
  }
  std::uint32_t task_at(std::uint32_t at) {
    return get(at) != none ? get(at) : set(at, add_join());
  }
  std::uint32_t cell_of(std::uint32_t variable, std::uint32_t attribute) {
    std::uint32_t at = point(Role::cell, variable);
    return get(at) != none ? get(at) : set(at, cells_.add(attribute));
  }

  std::uint32_t add_join() {
    tasks_.push({none, 0, 0});
    return order_.add_join();
  }
  std::uint32_t add_task(std::uint32_t action, Timing timing) {
    ++states_[node_].pending;
    tasks_.push({action, static_cast<std::uint32_t>(operands_.size()), node_});
    return order_.add(position_, timing);
  }

  void pass(std::uint32_t variable, std::uint32_t attribute) {
    bool is_used = variable != none;
    auto join = [&](Role role) { return is_used ? task_at(point(role, variable)) : add_join(); };
    Port port{is_used ? cell_of(variable, attribute) : cells_.add(attribute), join(Role::port),
              tables_.attributes[attribute].is_watched ? join(Role::released) : none};
    ports_.push(port);
    if (tables_.first_show == none)
      return;
    // The port itself shows the value, so that this comes before anything can move it.
    ++states_[child_].pending;
    tasks_[port.complete] = {tables_.first_show + attribute,
                             static_cast<std::uint32_t>(operands_.size()), child_};
    operands_.push(cells_[port.cell]);
    order_.set_position(port.complete, child_);
    if (port.released != none)
      order_.link(port.complete, port.released);
  }

  void bind(std::uint32_t variable, const Port& port) {
    set(point(Role::cell, variable), port.cell);
    set(point(Role::port, variable), port.complete);
    set(point(Role::released, variable), port.released);
  }

  const TaskTables& tables_;
  const TreeNode* nodes_;
  const char* text_;
  Cells cells_;
  TaskOrder order_;
  Buffer<Task> tasks_;
  Buffer<void*> operands_;
  Buffer<Port> ports_;
  Buffer<NodeState> states_;

  // While a node is expanded.
  std::uint32_t node_ = 0;
  std::uint32_t child_;
  std::uint32_t position_ = 0;
  Buffer<Point> points_;
  Buffer<std::uint32_t> children_;
  Buffer<std::uint32_t> path_;
  Buffer<Move> moves_;
  Buffer<std::size_t> last_reached_;
  std::size_t clock_ = 0;
};

} // namespace anoa::rt

#endif
