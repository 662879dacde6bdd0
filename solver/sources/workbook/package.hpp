#pragma once

#include <memory>
#include <string>
#include <vector>

#include "solver/base/budget.hpp"
#include "solver/files/bytes.hpp"
#include "solver/sources/workbook/xml_reader.hpp"

struct zip;

namespace certus {

/// The ZIP archive of a workbook, whose parts are XML documents that refer to one another.
/// Members throw `InputError` or `LimitReached`.
class Package {
 public:
  struct Relationship {
    std::string id;
    /// The last word of its type, such as `worksheet`.
    std::string kind;
    std::string part;
  };

  /// Refuses an archive that would unpack beyond the limits.
  Package(Bytes archive, std::string place);

  [[nodiscard]] bool has_part(const std::string& part) const;
  void read_part(const std::string& part, const XmlHandlers& handlers, const Budget& budget) const;
  /// Those of the whole package if `part` is empty.
  [[nodiscard]] std::vector<Relationship> relationships(const std::string& part,
                                                        const Budget& budget) const;

 private:
  [[noreturn]] void fail_as_damaged(const std::string& detail) const;

  Bytes archive_;
  std::string place_;
  std::unique_ptr<zip, void (*)(zip*)> handle_;
};

}  // namespace certus
