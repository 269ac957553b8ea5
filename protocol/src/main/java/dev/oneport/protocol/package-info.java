/** The call model that every protocol shares: services, controllers, filters, errors and limits. */
@NullMarked
package dev.oneport.protocol;

import org.jspecify.annotations.NullMarked;
