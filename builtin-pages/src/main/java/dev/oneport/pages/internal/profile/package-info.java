/** Profiles from the JDK's Flight Recorder. */
@NullMarked
package dev.oneport.pages.internal.profile;

import org.jspecify.annotations.NullMarked;
